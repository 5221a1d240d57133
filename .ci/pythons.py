"""Print the path of each Python on this machine that exactcake supports, oldest first."""

import configparser
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

# Pre-releases, other implementations and free-threaded builds lack wheels, and print nothing.
PRINT_VERSION = """
import sys, sysconfig
if (
    sys.implementation.name == "cpython"
    and sys.version_info.releaselevel == "final"
    and not sysconfig.get_config_var("Py_GIL_DISABLED")
):
    print(*sys.version_info[:3])
"""


def least_version() -> tuple[int, ...]:
    """Read the oldest supported version from setup.cfg."""
    config = configparser.ConfigParser()
    config.read(Path(__file__).parents[1] / "setup.cfg")
    version = config["options"]["python_requires"].removeprefix(">=")
    return tuple(map(int, version.split(".")))


def candidates() -> list[Path]:
    """List this Python, those on PATH, and those that pyenv has installed."""
    found = [Path(sys.executable)]
    for folder in os.get_exec_path():
        paths = sorted(Path(folder).glob("python3*"))
        found += [path for path in paths if re.fullmatch(r"python3(\.\d+)?", path.name)]
    if shutil.which("pyenv"):
        root = subprocess.check_output(["pyenv", "root"], text=True).strip()
        found += sorted(Path(root).glob("versions/*/bin/python3"))
    return [path for path in found if os.access(path, os.X_OK)]


def version_of(python: Path) -> tuple[int, ...]:
    """Ask a Python for its version. One that cannot run, such as an idle shim, gives ()."""
    done = subprocess.run([python, "-c", PRINT_VERSION], capture_output=True, text=True)
    return tuple(map(int, done.stdout.split()))


if __name__ == "__main__":
    pythons: dict[tuple[int, ...], Path] = {}
    for python in candidates():
        pythons.setdefault(version_of(python), python)
    for version in sorted(pythons):
        if version >= least_version():
            print(pythons[version])
