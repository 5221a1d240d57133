"""The best order of the agents, with one piece each.

`subsets`       finds an order that meets given needs, by dynamic programming over sets of agents.
`likely_order`  runs the same program in floats, to suggest an order quickly.
`balanced`      uses both to maximise the smallest ratio of value to weight.
"""
