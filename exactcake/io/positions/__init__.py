"""Positions as people write them, in a table's columns, a pandas index or a list of breakpoints.

`marks` reads the cells. `extents` gives each row a start and an end. `stretches` lays the rows
along the cake.
"""
