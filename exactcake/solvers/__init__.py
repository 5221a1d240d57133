"""Algorithms that see the breakpoints of a valuation."""
