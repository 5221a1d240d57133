"""Rationals, valuations, instances, results and errors. Everything here is immutable."""
