"""Read an instance from a table, in five stages.

1. A file becomes a `Sheet`: a header, and rows of cells. There is a module for each kind of source:
   `delimited` for CSV, `workbooks` for .xlsx, `frames` for pandas, and `records` for JSON.
   `sheet` finds the header below any titles.
2. `table` turns the sheet into a `HeadedTable` of columns, which are called fields.
3. `roles` finds the fields that say where the rows lie, and `exactcake.io.positions` reads them.
4. One of the `layouts` says to which agent each of the other cells belongs. `suspects` questions
   the columns that may not be agents.
5. `valuations` reads those cells as worths. `cells` reads the numbers in them, and `bulk` is its
   fast path for long tables.

A layout runs stages 3 to 5, and returns a `Draft`. Wherever a table can mean two things, the
reader either says which it assumed, or refuses the table and names the option that settles it.
"""
