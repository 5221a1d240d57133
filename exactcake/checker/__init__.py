"""The checker: all that has to be trusted, beside `model` and the records in `results`.

It derives from the instance all that a result states. It calls no solver and reads no file, and
takes only the wording of numbers from `display`.
Each module opens with what it proves and why its test is enough. Read it in this order:

- `report`: the verdict. Every condition is one ``raise Rejected(reason)``.
- `checks`: what each kind of result must satisfy. `checks.results` is the way in.
- `lemmas`: questions that the checker decides by itself, mostly by greedy passes. Solvers may use
  these too, since nothing that a solver does is trusted.
- `claims`: the statements that are too costly to decide, and so need a certificate.
- `certificates`: the data that a solver hands over. Anyone may have written it.
- `proofs`: how each kind of certificate is verified.
- `network`: the same for results on a network, which has checks of its own.

Throughout, a *value* is a fraction of the whole cake, and a *worth* is the same amount before it is
scaled. The *level* of a point is the worth to its left.
"""
