"""The layouts of a table, one module each."""

from collections.abc import Callable
from typing import TypeAlias

from exactcake.io.draft import Draft
from exactcake.io.tables.table import Table

Layout: TypeAlias = Callable[[Table], Draft | None]
"""Reads a table, or returns None if it is in another layout. Where that is in doubt, it raises an
error that names the option. If the user has named the layout, it never returns None."""
