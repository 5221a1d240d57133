"""Algorithms for valuations that are known in full, breakpoints and all.

The algorithms that may only ask Eval and Cut queries are in `exactcake.queries`. Here every answer
is exact: floats may suggest one, but only rationals decide.

Start with `knife` and `chain.greedy`, which follow the paper most closely.

Shares
    `shares`      picks the algorithm for a maximin share of any kind.
    `chain`       serves agents in a fixed order. It gives the share of a cake (Theorem 3.10) and
                  equitable allocations (Theorem 5.5), and most other solvers build on it.
    `pie`         finds the share of a pie, as the best of the cakes that opening it can leave.
    `appendix_a`  finds the share of a cake by the paper's own linear programs.

Allocations
    `knife`       gives everyone her share by a moving knife (Theorems 3.1 and 4.1).
    `orders`      finds the best order of the agents, with one piece each.
    `envy`        finds an envy-free allocation (Theorem 5.4).
    `welfare`     finds the best total, or the best sorted values.

Constraints beside the gap
    `grid`        finds shares and allocations among the allowed pieces on a grid.
    `closed`      keeps pieces out of closed stretches where there is no grid.
    `fitting`     says which constraint is in the way when the agents do not fit.

Questions about an allocation or a result
    `pareto`      decides whether an allocation is Pareto optimal.
    `prover`      makes the certificate for a claim that comes without one.

Tools
    `search`      is branch-and-bound, for l-out-of-k shares and for several pieces an agent.
    `lp`          solves linear programs over the rationals.
    `optimum`     has the types that the solvers return.
"""
