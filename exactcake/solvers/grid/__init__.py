"""Algorithms for allowed pieces on a grid. A piece is a pair of numbers of grid points.

`serving` has the greedy passes, and `max_min` and `knife` build on them. `optima` finds the best
sum, product or sorted values, with the `goals` that say which. `tidying` shares out idle slots.
"""
