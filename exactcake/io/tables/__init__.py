"""Read an instance from a table, in six stages.

1. A file becomes a `Sheet`: a header, and rows of cells. There is a module for each kind of source:
   `delimited` for CSV, `workbooks` for .xlsx, `events` for .ics, `frames` for pandas, and `records`
   for JSON. `sheet` finds the header below any titles.
2. `table` turns the sheet into a `HeadedTable` of `fields`, which are its columns. `stacks` joins
   a header of several rows, and `margins` takes off rows of units and totals.
3. `roles` finds the fields that say where the rows lie, and `exactcake.io.positions` reads them.
4. One of the `layouts` says to which agent each of the other cells belongs. `suspects` questions
   the columns that may not be agents.
5. `accounting` deals with every column that is left over. It refuses to drop one that holds times.
6. `valuations` reads the agents' cells as worths. `cells` reads the numbers in them, `answers` the
   words, and `bulk` is the fast path for long tables.

`layouts.forms` takes out the columns that a program has added, such as a form's timestamps.
Then a layout runs stages 3 to 6, and returns a `Draft`. Wherever a table can mean two things, the
reader either says which it assumed, or refuses the table and names the option that settles it.
"""
