import pytest

from exactcake import load


@pytest.fixture
def read(tmp_path):
    """Load an instance from a file with this content."""

    def run(content, separation=4, **options):
        (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        return load(tmp_path / "table", separation, **options)

    return run
