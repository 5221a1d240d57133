"""The share of a cake by the linear programs of appendix A (Theorem 3.10).

This is the paper's own algorithm. It uses nothing from `chain`, so each can be tested on the other.

`programs`       writes down the paper's program LP_k.
`binary_search`  finds the segments for which that program gives the share.
`trace`          records each step, for the user to inspect.
"""
