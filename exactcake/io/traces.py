"""Write Appendix A's trace as JSON, and its programs as LP files."""

from pathlib import Path
from tempfile import TemporaryDirectory

from exactcake.display.notation import decimal
from exactcake.io.files import make_folder, write_atomically
from exactcake.io.json_fields import Json
from exactcake.solvers.appendix_a.trace import Step, Trace


def trace_to_json(trace: Trace) -> Json:
    """Return the trace's intervals and its steps as JSON."""
    return {
        "intervals": [list(pair) for pair in trace.intervals],
        "steps": [_step_to_json(step) for step in trace.steps],
    }


def _step_to_json(step: Step) -> Json:
    program = None if step.program is None else str(step.program).splitlines()
    optimum = None if step.optimum is None else str(step.optimum)
    return {
        "seeks": step.goal,
        "segment": step.segment,
        "program": program,
        "optimum": optimum,
        "repaired": step.repaired,
        "answer": step.answer,
    }


def write_programs(trace: Trace, folder: Path, prefix: str) -> None:
    """Write each step's program as ``PREFIX-stepN.lp``, scaled, under a key to its variables."""
    make_folder(folder)
    for number, step in enumerate(trace.steps, 1):
        if step.program is None:
            continue
        key = "".join(
            f"\\* {name}: 0 stands for {decimal(low, 17)}, and 1 for {decimal(high, 17)} *\\\n"
            for name, low, high in step.program.variables
        )
        write_atomically(folder / f"{prefix}-step{number}.lp", key + _lp_text(step))


def _lp_text(step: Step) -> str:
    # PuLP writes only to a named file.
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "program.lp")
        step.to_pulp(scaled=True).writeLP(str(path))
        return path.read_text()
