"""The solvers' line: where a piece that meets a demand ends, in each kind of setting.

`base` has the interface, and `continuous` and `grid` implement it. `choice` picks one for an
instance. The knife, the search over orders, max-min and leximin are written against the interface,
and know no constraint.
"""
