"""Rationals, valuations, settings, instances and errors. The values here are immutable."""
