"""Save an instance or a result."""

from exactcake.files.access import PathLike, label, write_atomically
from exactcake.files.fields import write_json
from exactcake.io.instance_json import instance_to_json
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.results.kinds import Result


def save(item: Instance | Result, path: PathLike) -> None:
    """Write an instance or a result as JSON, exactly and atomically."""
    if not isinstance(item, Instance | Result):
        raise InputError(f"save needs an instance or a result; got {type(item).__name__}")
    if label(path).lower().endswith((".csv", ".tsv", ".xlsx", ".tex")):
        raise InputError(f"{label(path)}: save writes JSON; results also have to_csv and to_latex")
    data = instance_to_json(item) if isinstance(item, Instance) else result_to_json(item)
    write_atomically(path, write_json(data))
