"""Verify certificates. Nothing here searches, and no linear program is solved.

`trees` verifies a `Forest`, with the help of `pooling` and `squeezing`. `tables` and `table_steps`
verify `Tables`. `prices` verifies `Prices`, and `curves`
verifies `Stops`.
"""
