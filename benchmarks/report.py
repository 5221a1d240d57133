"""Write a run's records as text, JSON, CSV and plots."""

import json
import os
import platform
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks.counts import APPROXIMATE
from benchmarks.run import Record
from exactcake.display.csv import to_csv
from exactcake.display.table import Cell, Table
from exactcake.plot.style import colour, label, legend

_MARKERS = "os^vD<>"


def machine() -> Record:
    """Describe the hardware and the versions, so that figures can be compared."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return {
        "processor": next(models, platform.processor()),
        "cores": os.cpu_count(),
        "memory GiB": round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        **{name: version(name) for name in ("exactcake", "gmpy2", "pulp", "highspy", "z3-solver")},
    }


def table(section: str, records: list[Record]) -> Table:
    """Lay out a section's records, with a column for every key that any of them has."""
    columns = list(dict.fromkeys(chain.from_iterable(records)))
    rows = []
    for record in records:
        rows.append([_cell(record.get(key)) for key in columns])
    return Table(section, columns, rows)


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 1000 else f"{value:.3g}"
    return None if value is None else str(value)


def _distinct(records: list[Record], key: str) -> list[Any]:
    return list(dict.fromkeys(record[key] for record in records))


def write(folder: Path, header: Record, results: dict[str, list[Record]]) -> None:
    """Save all the results as JSON, each section as CSV, and some sections as plots."""
    (folder / "results.json").write_text(json.dumps(header | results, indent=1) + "\n")
    for section, records in results.items():
        (folder / f"{section}.csv").write_text(to_csv(table(section, records)))
        if section in _PLOTS:
            figure = Figure(figsize=(11, 4.5), layout="constrained")
            _PLOTS[section](figure, records)
            figure.savefig(folder / f"{section}.png", dpi=130)


def _lines(ax: Any, records: list[Record], series: str, x: str, y: str, bound: str = "") -> None:
    """Plot `y` against `x` on logarithmic axes, with a line for each value of `series`."""
    names = _distinct(records, series)
    lines = []
    for i, name in enumerate(names):
        rows = [record for record in records if record[series] == name]
        xs = [row[x] for row in rows]
        ys = [row[y] for row in rows]
        lines += ax.plot(xs, ys, color=colour(i), marker=_MARKERS[i % len(_MARKERS)])
        if bound:
            ax.plot(xs, [row[bound] for row in rows], color=colour(i), linestyle=":")
    y_label = f"{y} (dotted: the bound)" if bound else y
    ax.set(xscale="log", yscale="log", xlabel=x, ylabel=y_label)
    ax.tick_params(which="minor", labelbottom=False)
    legend(ax, lines, names)


def _plot_scaling(figure: Any, records: list[Record]) -> None:
    for ax, measure in zip(figure.subplots(1, 2), ("seconds", "peak MB")):
        _lines(ax, records, "job", "segments", measure)


def _plot_queries(figure: Any, records: list[Record]) -> None:
    left, right = figure.subplots(1, 2)
    by_agents = [row for row in records if row["epsilon"] == 0.01]
    _lines(left, by_agents, "result", "n", "queries", "bound")
    by_epsilon = [row for row in records if row["n"] == 4 and row["result"] in APPROXIMATE]
    _lines(right, by_epsilon, "result", "epsilon", "queries", "bound")


def _plot_peers(figure: Any, records: list[Record]) -> None:
    instances = _distinct(records, "instance")
    axes = figure.subplots(1, len(instances), sharex=True, sharey=True)
    for ax, name in zip(axes, instances):
        rows = [record for record in reversed(records) if record["instance"] == name]
        methods = [row["method"] for row in rows]
        seconds = [row["seconds"] for row in rows]
        remarks = ["stopped" if row["time limit"] else "" for row in rows]
        bars = ax.barh(methods, seconds, color=colour(0), log=True)
        ax.bar_label(bars, remarks, padding=-48, color="white")
        ax.set_title(label(name), parse_math=False)
        ax.set_xlabel("seconds")


_PLOTS = {"scaling": _plot_scaling, "queries": _plot_queries, "peers": _plot_peers}
