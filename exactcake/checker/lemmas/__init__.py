"""Questions that the checker decides by itself, with no certificate.

`line` is the base: can demands be met with one allowed piece each? It tries all orders (`turns`)
and all `openings` of a pie, and `leximin` builds on it. With no constraints, `passes` bounds a
cake's share, and `laps` a pie's, with the help of `lap_bounds` and `polylines`. `tight_openings`
adds the openings that the least waste needs, and `grid_tables` bounds a sum or a product on a grid.

Two modules only save time. `long_passes` shortens the fractions in a pass, and `windows` narrows
down where a better allocation can have its cuts.
"""
