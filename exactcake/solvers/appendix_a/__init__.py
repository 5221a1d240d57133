"""The share of a cake by the linear programs of appendix A (Theorem 3.10)."""
