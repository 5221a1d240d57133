from types import SimpleNamespace

import pytest

from exactcake.model import progress

SLOW = """
from exactcake.model import progress

def is_a_cake(instance):
    progress.time.now += 10
    return instance.shape == "cake"

def length(instance):
    progress.time.now += 10
    return instance.setting.length
"""


@pytest.fixture
def slow_file(tmp_path, monkeypatch):
    """A file of functions that take 10 s each, on a clock that nothing else moves."""
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    path = tmp_path / "slow.py"
    path.write_text(SLOW)
    return path
