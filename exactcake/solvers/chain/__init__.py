"""Valuations in a fixed order: cake shares, equitable allocations and the share curve."""
