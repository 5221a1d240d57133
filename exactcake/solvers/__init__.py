"""Algorithms for valuations that are known in full, breakpoints and all.

The algorithms that may only ask Eval and Cut queries are in `exactcake.queries`. Here every answer
is exact: floats may suggest one, but only rationals decide.

Start with `line.base`, and then read the algorithms that ask only a line.

On any line
    `knife`       gives everyone her share by a moving knife (Theorems 3.1 and 4.1).
    `orders`      finds an order that meets given demands, with one piece each.
    `max_min`     finds the best least ratio of value to weight.
    `leximin`     finds the best sorted values.
    `crowd`       searches the orders of more agents than those can take.
    `shares`      finds a maximin share of any kind, with `bundles` for several pieces each.
    `pareto`      decides whether an allocation is Pareto optimal.
    `fitting`     says which constraint is in the way when the agents do not fit.

Behind the continuous line
    `chain`       serves agents in a fixed order, and gives the share of a cake (Theorem 3.10).
    `pie`         finds the share of a pie, as the best of the cakes that opening it can leave.

With no grid
    `equitable`   finds an equitable allocation (Theorem 5.5).
    `envy`        finds an envy-free allocation (Theorem 5.4).
    `appendix_a`  finds the share of a cake by the paper's own linear programs.
    `welfare`     finds the best total, and the best envy-free allocations.
    `search`      is branch-and-bound, for l-out-of-k shares and for several pieces an agent.

On a grid
    `grid`        finds the best sum or product, and shares out idle slots.

Tools
    `prover`      makes the certificate for a claim that comes without one.
    `lp`          solves linear programs over the rationals.
    `optimum`     has the types that the solvers return.
"""
