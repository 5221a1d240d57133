"""Checking the fields of JSON, and writing it."""

import json

import pytest

from exactcake import InputError
from exactcake.io.json_fields import each, whole, write_json


def test_deep_structure_stays_on_one_line():
    data = {"a": [{"b": [[1], [2]]}]}
    assert json.loads(write_json(data, levels=2)) == data
    assert '    {"b": [[1], [2]]}\n' in write_json(data, levels=2)


def test_an_error_names_its_entry():
    with pytest.raises(InputError, match=r"rows\[1\]: '3/2' is not a whole number"):
        each({"rows": ["1", "3/2"]}, "rows", whole)
