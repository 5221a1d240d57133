"""Run one command in this fresh process, and print its time and peak memory as JSON."""

import json
import resource
import sys
import time
from pathlib import Path

from exactcake.cli import main


def peak_megabytes() -> float:
    """Return the most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, getrusage would include the parent's peak.
        _, _, rest = status.read_text().partition("VmHWM:")
        kilobytes = int(rest.split()[0])
        return kilobytes / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    began = time.perf_counter()
    code = main(sys.argv[1:])
    print(json.dumps({"seconds": time.perf_counter() - began, "peak MB": peak_megabytes()}))
    sys.exit(code)
