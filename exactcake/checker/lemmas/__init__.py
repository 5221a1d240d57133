"""Questions that the checker decides by itself, with no certificate.

`passes` is the base: can demands be met in a given order? `orders` tries all orders (`turns`) and
all `openings` of a pie, and `leximin` builds on that. `laps` bounds a pie's share, with the help of
`lap_bounds` and `polylines`. `tight_openings` adds the openings that the least waste needs. On a
grid, `grid_passes` and `grid_tables` do all of this.

Two modules only save time. `long_passes` shortens the fractions in a pass, and `windows` narrows
down where a better allocation can have its cuts.
"""
