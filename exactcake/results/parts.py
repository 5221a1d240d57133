"""What several kinds of result have in common."""

from collections.abc import Sequence
from typing import Protocol, TypedDict, TypeVar

from gmpy2 import mpq

from exactcake.display.notation import decimal, first_few
from exactcake.display.table import Cell, Table, Time
from exactcake.display.units import shows_own_units
from exactcake.model.axis import Axis, as_timedelta, axis_of
from exactcake.model.geometry import Piece
from exactcake.model.instance import Instance
from exactcake.model.names import agent_index
from exactcake.model.rational import ONE, ZERO
from exactcake.model.setting import Setting, Shape, ShareKind
from exactcake.model.valuation import Valuation
from exactcake.results.tabular import Caveat, Tabular

_MOST_LISTED = 8

UNSTATED_SPAN = (ZERO, ZERO)
"""No cake has this span. A result has it if its file or its maker did not state one."""

UNSTATED_SETTING = Setting(UNSTATED_SPAN, ZERO)


class _OfAgent(Protocol):
    @property
    def agent(self) -> str | None: ...


_Entry = TypeVar("_Entry", bound=_OfAgent)


def named(entries: Sequence[_Entry], agent: str | int) -> _Entry:
    """Return the entry of the agent with this name, or with this index among the entries."""
    return entries[agent_index([entry.agent for entry in entries], agent)]


class InstanceFields(TypedDict):
    """What a result keeps of its instance: what the positions are, and how exact the steps."""

    clock: bool
    calendar: Axis | None
    tolerance: mpq | None


class SettingFields(TypedDict):
    """The arguments that give a result its setting."""

    setting: Setting
    separation: mpq
    shape: Shape


def instance_fields(source: "Instance | OfInstance") -> InstanceFields:
    """The keywords that a result takes over from an instance, or from another result."""
    return {"clock": source.clock, "calendar": source.calendar, "tolerance": source.tolerance}


def valuation_fields(v: Valuation) -> InstanceFields:
    """The same keywords, for a result about one valuation."""
    calendar = v.axis if v.axis.is_calendar else None
    return {"clock": v.axis.kind == "clock", "calendar": calendar, "tolerance": v.tolerance}


def setting_fields(setting: Setting) -> SettingFields:
    """The keywords that put a result in this setting."""
    return {"setting": setting, "separation": setting.separation, "shape": setting.shape}


class OfInstance(Tabular):
    """A result whose fields include the `InstanceFields`."""

    clock: bool
    calendar: Axis | None
    tolerance: mpq | None

    @property
    def axis(self) -> Axis:
        """What the positions stand for.

        :meta private:
        """
        return axis_of(self.clock, self.calendar)

    @property
    def share_error(self) -> mpq | None:
        """For sloped densities, how far any share or guarantee here can be off; otherwise None."""
        if self.tolerance is None:
            return None
        return self.tolerance * self._error_growth()

    def _error_growth(self) -> mpq:
        """The most by which a share here multiplies the error in one piece's value."""
        return ONE

    def caveat(self) -> Caveat | None:
        """The warning that goes with figures for sloped densities.

        :meta private:
        """
        return tolerance_caveat(self.tolerance, self.share_error)

    def footnotes(self) -> list[str]:
        """Name any time zone, too.

        :meta private:
        """
        return [*super().footnotes(), *self.axis.about_zone()]


class InSetting(OfInstance):
    """A result that holds for one `setting`. The checker compares that with the instance's.

    `separation` and `shape` are public arguments of the constructors, so they are fields as well.
    The setting always agrees with them.
    """

    setting: Setting
    separation: mpq
    shape: Shape

    def __post_init__(self) -> None:
        setting = self.setting._replace(separation=self.separation, shape=self.shape)
        object.__setattr__(self, "setting", setting)


def error_growth(kind: ShareKind) -> mpq:
    """If each piece's value is off by at most e, a share of this kind is off by e times this.

    The share adds up at most ``lowest * pieces`` values, and divides the sum by a bundle's weight.
    """
    return kind.lowest * kind.pieces / min(kind.weights)


def tolerance_caveat(tolerance: mpq | None, share_error: mpq | None = None) -> Caveat | None:
    """Say how far figures for steps can be from those for the slopes that they stand in for."""
    if tolerance is None:
        return None
    figures = {"exact for steps that are within": tolerance}
    sentence = (
        "These figures are exact for steps that stand in for sloped densities. On the slopes, each "
        f"piece's value is within {decimal(tolerance)} of the figure shown, and a sum or "
        "difference of m of them within m times that."
    )
    if share_error is not None:
        sentence += f" Each share or guarantee is within {decimal(share_error)}."
        if share_error != tolerance:
            figures["shares and guarantees are within"] = share_error
    if shows_own_units():
        sentence += " These bounds are fractions of the agent's whole."
    return Caveat(sentence, figures)


def value_notes() -> list[str]:
    """Say what a value is. A table in own units says that itself."""
    note = "A value is what the piece is worth to its owner, if the whole is worth 1 to her."
    return [] if shows_own_units() else [note]


def describe_setting(setting: Setting, axis: Axis) -> str:
    """Name the setting inside a sentence."""
    return f"a {setting.shape} with separation {axis.length(setting.separation)}"


def constraint_notes(setting: Setting, axis: Axis) -> list[str]:
    """Say which pieces are allowed, unless all are."""
    grid, closed, unbroken, shortest, longest, pins = setting.constraints
    rules = []
    if grid is not None:
        step = f"on a grid of {axis.length(grid)}" if isinstance(grid, mpq) else "where a row does"
        rules.append(f"start and end {step}")
    if closed:
        stretches = (
            "the closed stretch" if len(closed) == 1 else f"the {len(closed)} closed stretches"
        )
        rules.append(f"keep out of {stretches}" if unbroken else f"may pause over {stretches}")
    if not isinstance(shortest, tuple):
        shortest = (shortest,) if shortest else ()
    for bound, lengths in (("least", shortest), ("most", longest)):
        listed = lengths[:1] if len(set(lengths)) == 1 else lengths
        words = [
            "any" if x == setting.length and len(listed) > 1 else axis.length(x) for x in listed
        ]
        if len(words) > _MOST_LISTED:
            rules.append(f"have each agent's own {bound} length")
        elif words:
            rules.append(f"are at {bound} {', '.join(words)} long")
    notes = [f"Pieces {', and '.join(rules)}."] if rules else []
    if closed:
        notes[0] += " Lengths count open time only."
    if pins:
        pinned = [f"{p.name} ({' to '.join(map(axis.brief, p.piece))})" for p in pins]
        notes.append(f"Pinned: {first_few(pinned, _MOST_LISTED)}.")
    return notes


def position_cell(x: mpq, axis: Axis) -> Cell:
    """A position in a table: a time if the axis has times, and otherwise a number."""
    if axis.kind == "number" or axis.unit is None:
        return x
    return Time(x, axis.position(x), axis.moment(x), axis.kind)


def length_cell(length: mpq, axis: Axis, is_open_time: bool = False) -> Cell:
    """A length in a table: a duration if the axis has times, and otherwise a number."""
    if axis.kind == "number" or axis.unit is None:
        return length
    text = axis.open_time(length) if is_open_time else axis.length(length)
    return Time(length, text, as_timedelta(length * axis.unit), "length")


def piece_cells(piece: Piece, axis: Axis) -> list[Cell]:
    """The cells for the start and the end of a piece."""
    return [position_cell(piece.start, axis), position_cell(piece.end, axis)]


def values_table(title: str, instance: Instance, notes: Sequence[str] = ()) -> Table:
    """Show a small instance: each stretch, and what it is worth to each agent."""
    rows: list[list[Cell]] = [
        [*piece_cells(piece, instance.axis), *worths] for piece, worths in instance.stretches()
    ]
    return Table(title, ["start", "end", *instance.names], rows, notes)
