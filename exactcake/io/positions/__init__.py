"""Positions as people write them, in a table's columns, a pandas index or a list of breakpoints.

Columns of cells become breakpoints in four stages:

1. `source` names the columns that say where the rows lie, and `ranges` splits those such as 2-5.
2. `marks` reads their cells as numbers on one axis. `times` reads clock times, weekdays and
   dates for it, and `digits` deals with numbers, such as 0930, that may be times.
   `afternoons` questions times that lack a pm.
3. `extents` gives every row a start and an end. `periods` deals with rows that run past midnight,
   and `steps` with rows that have only one position.
4. `stretches` lays the rows along the cake.

All stages draw on `column` (cells that know their place), `kinds` (what a cell looks like) and
`headings` (what a heading says). `stamps` is the one grammar of dates and times. The words of
other languages are in `vocabulary` and `languages`, and `weekdays` translates a column of days.

Positions also occur outside tables. `points` reads a single one, `closed` a closed stretch,
`breakpoints` the lists in a JSON instance, and `series` the index of a pandas Series.
"""
