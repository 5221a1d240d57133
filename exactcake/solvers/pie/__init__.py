"""The 1-out-of-k share of a pie, as the best of the cakes that opening the pie can leave.

docs/pie-shares.rst has the proof. The modules are best read in this order:

`share`      lists the candidate openings, and finds the best of them in rationals.
`float_pie`  runs greedy passes in floats, for many openings at once.
`shortlist`  uses them to make the same search first, so that little is left to `share`.
`near_ties`  picks among the openings whose shares agree to the last bit of a float.
`composing`  finds the best opening in another way, where the density is smooth.
"""
