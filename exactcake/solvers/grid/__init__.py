"""What a grid has beyond its line. A piece is a pair of numbers of grid points.

`optima` finds the best sum or product, with the `goals` that say which. `tidying` shares out idle
slots.
"""
