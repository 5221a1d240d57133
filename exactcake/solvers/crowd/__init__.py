"""The best least ratio for more agents than the pass over all sets can take.

`search` raises the ratio by bisection. For each target, `prices` solves a relaxation that either
rules the target out, or guides `beam` to an order that may reach it. Floats only propose: exact
code finds the best ratio in each order, and the checker verifies the prices.
"""
