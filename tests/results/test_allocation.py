import copy
import pickle
from dataclasses import replace

import pytest
from gmpy2 import mpq

from exactcake import allocate, example


def test_details_are_attributes_and_survive_copying():
    balanced = allocate(example("street-fair"), "balanced")
    assert balanced.details == {"ratio": mpq(615, 299), "orders": "all"}
    for twin in (pickle.loads(pickle.dumps(balanced)), copy.deepcopy(balanced), replace(balanced)):
        assert twin == balanced and str(twin) == str(balanced)
    with pytest.raises(AttributeError, match="colour"):
        _ = balanced.colour
