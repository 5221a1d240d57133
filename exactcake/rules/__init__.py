"""The entry points: they join solvers to protocols, and have each result checked."""
