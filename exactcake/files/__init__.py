"""Bytes, text and JSON, in and out. Nothing here knows about cakes."""
