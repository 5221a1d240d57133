"""The 1-out-of-k share of a pie."""
