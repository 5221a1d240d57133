"""Algorithms that see an agent only through Eval and Cut."""
