"""Write a result as JSON, and read it back. Whether it is true is the checker's business."""

from typing import Any

from gmpy2 import mpq

from exactcake.io.decoding import decode
from exactcake.io.files import PathLike, label, read_bytes
from exactcake.io.json_fields import FORMAT, FORMAT_WITH_PINS, Json, parse_json, text
from exactcake.io.result_fields import (
    CONSTRAINTS,
    INSTANCE_FIELDS,
    instance_fields_to_json,
    setting_to_json,
)
from exactcake.io.result_kinds import KINDS, ResultKind
from exactcake.io.schema import read_keys, require_keys, write_keys
from exactcake.model.errors import InputError, how_to, located, quoted
from exactcake.model.network import NETWORK
from exactcake.model.rational import rational
from exactcake.model.setting import Constraints
from exactcake.results.allocation import Allocation
from exactcake.results.curves import Curve, Curves
from exactcake.results.kinds import Result
from exactcake.results.parts import UNSTATED_SETTING, instance_fields
from exactcake.results.shares import Share, Shares


def result_to_json(result: Result) -> Json:
    """Write a result of any kind. One agent's share or curve is written as a list of one."""
    if isinstance(result, Share):
        result = Shares((result,), result.agent, **instance_fields(result))
    if isinstance(result, Curve):
        result = Curves((result,), result.agent, **instance_fields(result))
    kind = next(kind for kind in KINDS if isinstance(result, kind.type))
    data = (
        {"format": FORMAT, "kind": kind.name}
        | setting_to_json(result.setting, kind.setting)
        | instance_fields_to_json(result)
        | write_keys([*kind.late_keys(), *kind.keys], result)
    )
    details = result.details if isinstance(result, Allocation) else {}
    if details.keys() & {"entitlements", "bound"} or result.axis.zone is not None:
        data["format"] = FORMAT_WITH_PINS
    return data


def load_result(path: PathLike) -> Result | Any:
    """Read a result or an assessment that `save` or ``--json`` wrote.

    The file's form is checked, but not its truth: for that, give the result to `check`.

    Parameters
    ----------
    path : str or path-like
        The JSON file. It may come from any earlier release.

    Returns
    -------
    Shares, Allocation, Curves, Feasibility, BestRatio or Assessment
        The result, according to the file's ``kind``, or to its keys if it states none. One agent's
        share or curve comes back as `Shares` or `Curves` with one entry. A network's result
        is `NetworkShares`, a `NetworkAllocation` or a `NetworkAssessment`.

    Raises
    ------
    InputError
        If the file cannot be read, is malformed, or is not a result of the kind that it states.
        The message names the place.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from exactcake import allocate, check, example, save
    >>> fair = example("street-fair")
    >>> with TemporaryDirectory() as folder:
    ...     save(allocate(fair), f"{folder}/plan.json")
    ...     plan = load_result(f"{folder}/plan.json")
    >>> plan.rule, check(fair, plan).valid
    ('mms', True)
    """
    with located(label(path)):
        source = decode(read_bytes(path))
        if not source.lstrip().startswith("{"):
            raise InputError(f"not a result: save one as JSON, with {how_to('--json', 'save')}")
        data = parse_json(source)
        if data.get("shape") == NETWORK:
            from exactcake.io.networks.result_json import network_result_from_json

            return network_result_from_json(data)
        return result_from_json(data)


def result_from_json(data: Json) -> Result:
    """Read a result of any kind."""
    if data.get("shape") == NETWORK:
        raise InputError("is about a network, not a cake or a pie")
    kind = _kind_of(data)
    own_keys = [*kind.late_keys(), *kind.keys]
    keys = [*own_keys, *kind.setting, *CONSTRAINTS, *INSTANCE_FIELDS]
    data = require_keys(keys, data, ["format", "kind", "share_error", "caveat", *kind.unread])
    if "span" not in data and any(key.name in data for key in CONSTRAINTS):
        raise InputError("'span' is missing")
    constraints = Constraints(**read_keys(CONSTRAINTS, data))
    setting = UNSTATED_SETTING._replace(**read_keys(kind.setting, data), constraints=constraints)
    result = kind.build(setting, read_keys(INSTANCE_FIELDS, data), **read_keys(own_keys, data))
    if "share_error" in data:
        _require_share_error(result, rational(data["share_error"], "share_error"))
    return result


def _require_share_error(result: Result, stated: mpq) -> None:
    """The bound follows from the rest, so it is not kept. A wrong one must not pass unseen."""
    try:
        bound = result.share_error
    except (IndexError, ZeroDivisionError):
        raise InputError("entitlements: each agent needs one that is more than 0") from None
    if stated != bound:
        raise InputError("share_error: this does not follow from the result's tolerance")


def _kind_of(data: Json) -> ResultKind:
    """The kind that the file states, which its keys must bear out, or else the one they show."""
    shown = next((kind for kind in KINDS if kind.mark in data), None)
    if data.get("kind") is None:
        if "agents" in data and "properties" not in data:
            raise InputError("is an instance; the instance comes first, then the result")
        if shown is None:
            marks = ", ".join(kind.mark for kind in KINDS)
            raise InputError(f"not a result: it has none of the keys {marks}")
        return shown
    name = text(data["kind"], "kind")
    stated = next((kind for kind in KINDS if kind.name == name), None)
    if stated is None:
        names = ", ".join(kind.name for kind in KINDS)
        raise InputError(
            f"kind {quoted(name)} cannot be read as a result; those that can are {names}"
        )
    if shown is None:
        raise InputError(f"kind is {name!r}, but the key {stated.mark!r} is missing")
    if shown.mark != stated.mark:
        raise InputError(f"kind is {name!r}, but the keys are those of {shown.name!r}")
    return stated
