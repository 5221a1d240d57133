"""Shares and allocations on a network. docs/networks.rst has the proofs.

`rooting` hangs the network up as a forest, and `greedy` is the one pass up such a forest. `shares`
finds the highest worth at which that pass gives enough pieces. `knife` runs it for many agents.
"""
