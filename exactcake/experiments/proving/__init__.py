"""Decide a protocol for all valuations, by following every path through its code.

The protocol runs on a *sample*, which is an ordinary instance. Each number that it sees is also a
`linear` form in variables (`unknowns`), and each answer of an oracle adds a point to what is known
of a valuation (`oracles`). So the run leaves a list of steps (`paths`), in which each comparison is
a *fork*. So is each choice of the least of several numbers. The required properties are then tested
in the same way (`properties`).

For each fork, z3 finds a sample for each other way, or shows that there is none (`solver`,
`samples`, `search`). When no fork is left, every valuation takes one of the paths that were run.

That is sound only if the protocol treats unknown numbers as it treats rationals, and does the same
in every run. `tracing`, `runs`, `environment` and `set_order` see to that, and `sources` reads the
code for them. `counterexamples` confirms and simplifies a failure, and `prove` is the entry point.
"""
