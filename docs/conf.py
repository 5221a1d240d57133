"""Sphinx settings."""

from exactcake import __version__

project = "exactcake"
author = copyright = "The exactcake developers"
release = __version__

extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
html_theme = "furo"
html_title = "exactcake"
