"""Sphinx settings."""

import dataclasses
import inspect

from exactcake import __version__
from exactcake.cli import main

project = "exactcake"
author = copyright = "The exactcake developers"
release = __version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
default_role = "code"
autodoc_default_options = {"members": True}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_use_rtype = False
html_theme = "furo"
html_title = "exactcake"

_INTERNAL = ("setting", "span", "given")


def hide_private_parameters(app, what, name, target, options, signature, returns):
    """Leave out of a result's signature the parameters that only exactcake itself passes."""
    if what != "class" or not dataclasses.is_dataclass(target):
        return None
    shown = [
        parameter.replace(annotation=parameter.empty)
        for key, parameter in inspect.signature(target).parameters.items()
        if not key.startswith("_")
        and not (key in _INTERNAL and parameter.kind.name == "KEYWORD_ONLY")
    ]
    return str(inspect.Signature(shown)), returns


def write_live_page(app):
    """Write the page that pages.rst embeds, so that it is never out of date."""
    words = ["explore", "--example", "street-fair", "--rule", "balanced", "--out"]
    if main([*words, str(app.outdir / "street-fair.html")]) != 0:
        raise RuntimeError("the live page could not be written")


def setup(app):
    app.connect("autodoc-process-signature", hide_private_parameters)
    app.connect("builder-inited", write_live_page)
