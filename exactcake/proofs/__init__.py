"""What can be claimed of a search, and what a proof of it consists of. docs/proofs.rst explains.

The claims are trusted, with the checker: they say what is proved. The certificates are not.
"""
