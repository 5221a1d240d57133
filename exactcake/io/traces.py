"""Appendix A's trace as JSON, and its programs as LP files."""

from pathlib import Path
from tempfile import TemporaryDirectory

from exactcake.display.notation import decimal
from exactcake.io.files import make_folder, write_atomically
from exactcake.io.json_fields import Json
from exactcake.solvers.appendix_a.trace import Trace


def trace_to_json(trace: Trace) -> Json:
    return {
        "intervals": [list(pair) for pair in trace.intervals],
        "steps": [
            {
                "seeks": step.goal,
                "segment": step.segment,
                "program": step.program and str(step.program).splitlines(),
                "optimum": None if step.optimum is None else str(step.optimum),
                "repaired": step.repaired,
                "answer": step.answer,
            }
            for step in trace.steps
        ],
    }


def write_programs(trace: Trace, folder: Path, prefix: str) -> None:
    """Write each step's program as ``PREFIX-stepN.lp``, scaled, under a key to its variables."""
    make_folder(folder)
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, "program.lp")
        for number, step in enumerate(trace.steps, 1):
            if step.program:
                step.to_pulp(scaled=True).writeLP(str(draft))
                key = "".join(
                    f"\\* {name}: 0 stands for {decimal(low, 17)}, and 1 for "
                    f"{decimal(high, 17)} *\\\n"
                    for name, low, high in step.program.variables
                )
                write_atomically(folder / f"{prefix}-step{number}.lp", key + draft.read_text())
