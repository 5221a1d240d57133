"""What each kind of result must satisfy. `results` sends a result to the module for its kind.

`shares`, `curves`, `demands`, `ratios`, `allocations` and `assessments` are those kinds. An
allocation must have the `properties` that its rule promises; `balanced` and `optima` hold the
longer ones. An assessment is about a plan (`plans`), and has `verdicts`; `pareto` holds the longest
of those. `pieces` serves them all, and `allowed` adds the constraints.
"""
