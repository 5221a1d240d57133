"""The 1-out-of-k share of a pie, as the best of the cakes that opening the pie can leave.

docs/pie-shares.rst has the proof. The modules are best read in this order:

`share`      lists the candidate openings, and finds the best of them in rationals.
`laps`       rules out many openings at once, without solving their cakes.
`shortlist`  does the same search in floats first, so that few openings are left to `share`.
`composing`  stands in for that where the density is smooth.
"""
