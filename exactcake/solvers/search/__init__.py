"""Branch-and-bound over the places of the cuts: l-out-of-k shares, and given demands."""
