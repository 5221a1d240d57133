"""Agents in a fixed order: the best target, cake shares and the share curve.

docs/cake-shares.rst describes the method. The modules are best read in this order:

`greedy`        defines a chain, and the two exact passes that decide whether a target is the best.
`max_min`       finds the best target, by guessing it and letting those passes judge.
`float_passes`  runs the greedy pass in floating point, from either end.
`newton`        uses that to close in on the best target.
`guesses`       turns the float that it finds into an exact guess.
`parametric`    finds the best target without floats, for when every guess fails.
`curve`         follows a share as the separation grows.
"""
