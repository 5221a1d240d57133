"""What works in which setting. The refusals, the help and the manual all come from this table."""

from typing import NamedTuple

from exactcake.model.axis import PLAIN, Axis
from exactcake.model.constraints import grid_advice
from exactcake.model.errors import InputError, how_to, option
from exactcake.model.setting import ROWS, Constraints, Setting, ShareKind

KINDS = {
    "cake": "on a cake",
    "pie": "on a pie",
    "plain": "with no constraint",
    "closed": "with closed stretches and no grid",
    "pins": "with pins and no grid",
    "items": "on a grid",
    "grid": "on a grid",
    "grid and pins": "with pins on a grid",
    "network": "on a network",
}
"""The table's columns. A network has the last. Any other setting is of one of the first two kinds,
and one of the others. Items are a grid of rows with no other constraint."""


class Question(NamedTuple):
    """A `command`, perhaps with an `option`. A `value` of ``...`` is any but the default."""

    command: str
    option: str = ""
    value: object = ...

    def __str__(self) -> str:
        if self.option:
            return option(self.option, self.value)
        return how_to(self.command, _FUNCTIONS.get(self.command, self.command))


APPENDIX_A = Question("mms", "method", "appendix-a")
ENVY_FREE_OPTIMUM = Question("allocate", "fair", "envy-free")
OPENING = Question("allocate", "opening")

_WITH_NETWORKS = set(KINDS)
_EVERYWHERE = _WITH_NETWORKS - {"network"}
_NO_PINS = _EVERYWHERE - {"pins", "grid and pins"}
_CONTINUOUS = _NO_PINS - {"items", "grid"}
_ONLY_GRID = _EVERYWHERE - {"plain", "closed", "pins"}
_PLAIN = {"cake", "pie", "plain"}

WORKS: dict[Question, set[str]] = {
    Question("mms"): _WITH_NETWORKS,
    Question("mms", "entitlements"): _NO_PINS,
    Question("mms", "lowest"): _CONTINUOUS,
    Question("mms", "pieces"): _CONTINUOUS,
    APPENDIX_A: _CONTINUOUS - {"pie"},
    Question("allocate", "rule", "mms"): _WITH_NETWORKS,
    Question("allocate", "rule", "balanced"): _EVERYWHERE,
    Question("allocate", "rule", "equitable"): _CONTINUOUS,
    Question("allocate", "rule", "envy-free"): _CONTINUOUS,
    Question("allocate", "rule", "utilitarian"): _EVERYWHERE - {"pins"},
    Question("allocate", "rule", "leximin"): _WITH_NETWORKS,
    Question("allocate", "rule", "least-waste"): _EVERYWHERE - {"pins"},
    Question("allocate", "rule", "nash"): _ONLY_GRID,  # Otherwise its cuts can be irrational.
    Question("allocate", "rule", "approx-mms"): _CONTINUOUS,
    Question("allocate", "rule", "ordinal"): _CONTINUOUS,
    Question("allocate", "entitlements"): _EVERYWHERE,
    Question("allocate", "lowest"): _CONTINUOUS,
    ENVY_FREE_OPTIMUM: _CONTINUOUS,
    OPENING: _CONTINUOUS - {"cake"},
    Question("allocate", "explain"): _PLAIN,
    Question("feasible"): _EVERYWHERE,
    Question("feasible", "pieces"): _CONTINUOUS,
    Question("best-ratio"): _NO_PINS,
    Question("best-ratio", "entitlements"): _NO_PINS,
    Question("best-ratio", "pieces"): _CONTINUOUS,
    Question("assess"): _WITH_NETWORKS,
    Question("exists"): _ONLY_GRID,
    Question("check"): _WITH_NETWORKS,
    Question("explore"): _EVERYWHERE,
    Question("curve"): _PLAIN - {"pie"},
    Question("compare"): _PLAIN,
    Question("protocol"): _PLAIN,
    Question("verify"): _PLAIN,
    Question("hunt"): _PLAIN | {"items"},
}

_FUNCTIONS = {"curve": "share_curves", "protocol": "run_protocol"}


def kinds_of(setting: Setting) -> list[str]:
    """The two columns of the table that a setting is in."""
    constraints = setting.constraints
    if constraints.pin:
        kind = "grid and pins" if setting.has_grid else "pins"
    elif setting.has_grid:
        kind = "items" if constraints == Constraints(ROWS) else "grid"
    else:
        kind = "closed" if constraints.closed else "plain"
    return [kind, setting.shape]


def works(setting: Setting, question: Question) -> bool:
    """Whether the question can be asked in this setting."""
    return WORKS[question].issuperset(kinds_of(setting))


def questions_for(kind: ShareKind, command: str = "mms") -> list[Question]:
    """The rows of the table that a share of this kind needs."""
    asked = {
        "lowest": kind.lowest > 1,
        "pieces": kind.pieces > 1,
        "entitlements": kind.entitlements,
    }
    return [Question(command, name) for name, is_asked in asked.items() if is_asked]


def require_support(setting: Setting, *questions: Question, axis: Axis = PLAIN) -> None:
    """Raise `InputError` unless the questions can be asked in this setting, and say what can."""
    for question in questions:
        for kind in kinds_of(setting):
            if kind in WORKS[question]:
                continue
            if WORKS[question] == _ONLY_GRID:
                fault = "needs a grid"
            elif "pins" in kind and "grid and pins" not in WORKS[question]:
                fault = "does not work with pins"
            else:
                fault = f"does not work {KINDS[kind]}"
            remedies = ", or ".join(_remedies(question, kind, setting, axis))
            raise InputError(f"{question} {fault}; {remedies}")


def require_network_support(*questions: Question) -> None:
    """Do as `require_support` does, for a network. Nothing works there that has no row."""
    possible = [question for question, kinds in WORKS.items() if "network" in kinds]
    for question in questions:
        if question in possible:
            continue
        if question.option == "rule":
            rules = [str(q.value) for q in possible if q.option == "rule"]
            remedy = f"use one of the rules {', '.join(rules)}"
        elif question.option:
            remedy = "leave that option out"
        else:
            shares = how_to("mms", "maximin_shares")
            remedy = f"use {shares}, allocate, assess, check or show"
        raise InputError(f"{question} does not work {KINDS['network']}; {remedy}")


def _remedies(question: Question, kind: str, setting: Setting, axis: Axis) -> list[str]:
    """The change of setting that would help, and what else could be asked in this one."""
    if kind == setting.shape:
        remedies = [f"use {option('shape', 'cake' if setting.is_pie else 'pie')}"]
    elif WORKS[question] == _ONLY_GRID or (kind == "pins" and "grid and pins" in WORKS[question]):
        remedies = [f"add {grid_advice(axis)}"]
    else:
        given = [name for name, value in setting.constraints._asdict().items() if value]
        allows = {"closed": "closed", "pin": "pins"}
        in_the_way = [name for name in given if allows.get(name, "grid") not in WORKS[question]]
        remedies = [
            f"do without the constraint{'s' * (len(in_the_way) > 1)} {', '.join(in_the_way)}"
        ]
    if question.option == "rule":
        rules = [str(q.value) for q in WORKS if q.option == "rule" and works(setting, q)]
        remedies.append(f"use one of the rules {', '.join(rules)}")
    elif question.option:
        remedies.append("leave that option out")
    return remedies


def limits_of(command: str) -> list[str]:
    """Say where a command, or any option of it, does not work. Each line is for one setting."""
    lines = []
    for kind, where in KINDS.items():
        failing = [q for q, kinds in WORKS.items() if q.command == command and kind not in kinds]
        names = [f"--{q.option} {'' if q.value is ... else q.value}".strip() for q in failing]
        if failing and kind != "items":
            lines.append(f"not {where}" + (f": {', '.join(names)}" if failing[0].option else ""))
    return lines
