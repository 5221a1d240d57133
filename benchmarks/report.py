"""Write a run's records as text, JSON, CSV and plots."""

import json
import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks.run import Record
from exactcake.display.csv import to_csv
from exactcake.display.table import Cell, Table
from exactcake.plot.style import colour, label, legend


def machine() -> Record:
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
    def cell(value: Any) -> Cell:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:.0f}" if value >= 1000 else f"{value:.3g}"
        return None if value is None else str(value)

    columns = list(dict.fromkeys(key for record in records for key in record))
    return Table(
        section, columns, [[cell(record.get(key)) for key in columns] for record in records]
    )


def write(folder: Path, header: Record, results: dict[str, list[Record]]) -> None:
    (folder / "results.json").write_text(json.dumps(header | results, indent=1) + "\n")
    for section, records in results.items():
        (folder / f"{section}.csv").write_text(to_csv(table(section, records)))
        if section in _PLOTS:
            figure = Figure(figsize=(11, 4.5), layout="constrained")
            _PLOTS[section](figure, records)
            figure.savefig(folder / f"{section}.png", dpi=130)


def _lines(ax: Any, records: list[Record], series: str, x: str, y: str, bound: str = "") -> None:
    names, lines = list(dict.fromkeys(record[series] for record in records)), []
    for i, name in enumerate(names):
        rows = [record for record in records if record[series] == name]
        xs = [row[x] for row in rows]
        lines += ax.plot(xs, [row[y] for row in rows], color=colour(i), marker="os^vD<>"[i % 7])
        if bound:
            ax.plot(xs, [row[bound] for row in rows], color=colour(i), linestyle=":")
    ax.set(xscale="log", yscale="log", xlabel=x, ylabel=f"{y} (dotted: the bound)" if bound else y)
    ax.tick_params(which="minor", labelbottom=False)
    legend(ax, lines, names)


def _plot_scaling(figure: Any, records: list[Record]) -> None:
    for ax, measure in zip(figure.subplots(1, 2), ("seconds", "peak MB")):
        _lines(ax, records, "job", "segments", measure)


def _plot_queries(figure: Any, records: list[Record]) -> None:
    left, right = figure.subplots(1, 2)
    _lines(left, [r for r in records if r["epsilon"] == 0.01], "result", "n", "queries", "bound")
    varying = [r for r in records if r["n"] == 4 and r["result"] in ("3.6", "3.7", "4.10", "4.11")]
    _lines(right, varying, "result", "epsilon", "queries", "bound")


def _plot_peers(figure: Any, records: list[Record]) -> None:
    instances = list(dict.fromkeys(record["instance"] for record in records))
    axes = figure.subplots(1, len(instances), sharex=True, sharey=True)
    for ax, name in zip(axes, instances):
        rows = [record for record in reversed(records) if record["instance"] == name]
        bars = ax.barh(
            [r["method"] for r in rows], [r["seconds"] for r in rows], color=colour(0), log=True
        )
        ax.bar_label(bars, ["stopped" * r["time limit"] for r in rows], padding=-48, color="white")
        ax.set_title(label(name), parse_math=False)
        ax.set_xlabel("seconds")


_PLOTS = {"scaling": _plot_scaling, "queries": _plot_queries, "peers": _plot_peers}
