"""Every public function has typed parameters, and a numpydoc docstring that describes each."""

import inspect
import re

import pytest

import exactcake
from exactcake import Instance, Valuation, paper, plot, queries
from exactcake.queries import adversaries

FUNCTIONS = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (exactcake, queries, adversaries, paper, plot)
    for name in module.__all__
    if inspect.isfunction(inspect.unwrap(getattr(module, name)))
}
CONSTRUCTORS = {kind.__name__: kind for kind in (Instance, Valuation)}
METHODS = {
    method.__qualname__: method
    for kind in (Instance, Valuation)
    for name, method in inspect.getmembers(kind, callable)
    if not name.startswith("_") and ":meta private:" not in (method.__doc__ or "")
}
PUBLIC = FUNCTIONS | CONSTRUCTORS | METHODS


def sections(function):
    """The text of each section of the docstring, by its heading."""
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "")
    return dict(zip(parts[::2], parts[1::2]))


def parameters(function):
    return [p for p in inspect.signature(function).parameters.values() if p.name != "self"]


def test_functions_and_methods_are_found():
    assert {"exactcake.load", "exactcake.plot.draw", "Valuation.from_values"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_every_parameter_is_named_and_typed(name):
    for parameter in parameters(PUBLIC[name]):
        assert parameter.kind is not parameter.VAR_KEYWORD, parameter
        assert parameter.annotation is not parameter.empty, parameter


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_has_the_parameters_the_result_and_an_example(name):
    function = PUBLIC[name]
    found = sections(function)
    entries = re.findall(r"(?m)^[^\s:][^:\n]*", found.get("Parameters", "").replace("\\", ""))
    described = [word for entry in entries for word in re.findall(r"\w+", entry)]
    assert sorted(described) == sorted(parameter.name for parameter in parameters(function))
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert "Returns" in found or "Yields" in found
    assert ">>>" in found.get("Examples", "")
