"""Positions as people write them, in a table's columns, a pandas index or a list of breakpoints.

Columns of cells become breakpoints in four stages:

1. `source` names the columns that say where the rows lie, and splits ranges such as 2-5.
2. `marks` reads their cells as numbers on one axis. `times` reads clock times, weekdays and
   dates for it, and `digits` deals with numbers, such as 0930, that may be times.
3. `extents` gives every row an end. `periods` deals with rows that run past midnight.
4. `stretches` lays the rows along the cake.

All stages draw on `column` (cells that know their place), `kinds` (what a cell looks like) and
`headings` (what a heading says).

Positions also occur outside tables. `points` reads a single one, `breakpoints` the lists in a JSON
instance, and `series` the index of a pandas Series.
"""
