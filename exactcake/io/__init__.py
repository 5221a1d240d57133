"""Instances and results, from and to files."""
