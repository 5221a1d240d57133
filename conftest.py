"""Settings that make the tests and the manual's examples run alike everywhere."""

import os

from hypothesis import HealthCheck, settings

# Tables follow the terminal's width.
os.environ["COLUMNS"] = "80"

# Many tests start another Python, which would otherwise compile the package each time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# Examples come from fixed seeds, and none fails for being slow on a busy machine.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


# A release's own protocols and conjectures are data, and each release has a file of that name.
collect_ignore_glob = ["tests/released/*/*.py"]
