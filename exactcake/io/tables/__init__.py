"""Read an instance from a table. The stages are:

1. Bytes to cells: `delimited`, `workbooks`, `frames` or `records` make a `Sheet`.
2. Cells to columns: `table` makes the fields, and `roles` finds those that hold positions.
3. Layout: one module of `layouts` says whose values each cell holds.
4. Positions, by `exactcake.io.positions`; then `valuations`.
"""
