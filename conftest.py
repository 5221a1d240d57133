"""Tables follow the terminal's width, so the tests and the manual's examples fix it."""

import os

os.environ["COLUMNS"] = "80"
