"""Check results on a network. Distances are always those of the whole network.

`distances` says what lies near a piece, `pieces` what makes pieces right, and `balls` what bounds
a share. `checks` puts those together for each kind of result.
"""
