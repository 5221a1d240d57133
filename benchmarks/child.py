"""Run one command in this fresh process, and print its time and peak memory as JSON."""

import json
import resource
import sys
import time
from pathlib import Path

from exactcake.cli import main


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    began = time.perf_counter()
    code = main(sys.argv[1:])
    print(json.dumps({"seconds": time.perf_counter() - began, "peak MB": peak_megabytes()}))
    sys.exit(code)
