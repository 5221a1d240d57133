"""The arguments that several commands share, and the instance that they describe."""

import argparse
import re
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NoReturn, TypeAlias

from exactcake.io.draft import CHOICES, ROLES, Reading, as_columns, as_names
from exactcake.io.instances import FOR_PLANS_TOO, Stated, example_stating, load_stating
from exactcake.model.constraints import given_options
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.names import entries_of
from exactcake.model.network import NETWORK, Network
from exactcake.model.progress import Progress, watch
from exactcake.model.rational import Number
from exactcake.model.setting import ROWS, Constraints
from exactcake.model.support import Question, limits_of, require_network_support
from exactcake.results.accounts import account_of
from exactcake.results.network_account import NetworkAccount

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

PARTS_HELP = "the K of a 1-out-of-K share (default: the number of agents)"
_SEARCH_SECONDS = 300
_ALLOWED_TITLE = "allowed pieces (these override the file)"
_READING_TITLE = "reading FILE"
_YES_OR_NO = argparse.BooleanOptionalAction
# These are the options of `load`, each with its settings for argparse.
_READING: dict[str, dict[str, Any]] = {
    "layout": {
        "choices": CHOICES["layout"],
        "help": "agents in columns; a row per agent and stretch; agents in rows",
    },
    "columns": {
        "metavar": "ROLE=NAME,...",
        "help": f"the columns' roles, outright: {', '.join(ROLES)}",
    },
    "step": {"metavar": "L", "help": "with one column of positions, how long each row lasts"},
    "labels": {"choices": CHOICES["labels"], "help": "which side of its row that position is"},
    "week_starts": {"metavar": "DAY", "help": "the first day of a week that has no dates"},
    "zone": {"metavar": "NAME", "help": "the time zone, such as Europe/Berlin (default: FILE's)"},
    "answers": {"metavar": "WORD=N,...", "help": "what words or symbols in the cells are worth"},
    "ignore": {"metavar": "A,B", "help": "leave these columns out"},
    "densities": {"action": _YES_OR_NO, "help": "cells are rates, not each stretch's worth"},
    "inclusive": {"action": _YES_OR_NO, "help": "an end of 10:59 means up to 11:00"},
    "positions": {"choices": CHOICES["positions"], "help": "settles 0900 and 20310125"},
    "date_order": {"choices": CHOICES["date_order"], "help": "settles 05/07/2031"},
    "pad": {"action": "store_true", "help": "agents whose spans differ value the rest at 0"},
    "tolerance": {"metavar": "E", "help": "the error allowed for sloped densities (default: 1e-6)"},
    "decimal": {"choices": CHOICES["decimal"], "help": "settles a cell such as 1,234"},
    "encoding": {"metavar": "NAME", "help": "the file's code page, such as cp1251"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook"},
}
# These are the constraints of `Instance`.
_CONSTRAINTS: dict[str, dict[str, Any]] = {
    "grid": {"metavar": "STEP", "help": "pieces start and end on such steps, or on 'rows'"},
    "closed": {
        "metavar": "A-B,C-D",
        "action": "append",
        "help": "stretches that nobody can use, or 'unlisted' for those that no row lists",
    },
    "unbroken": {"action": _YES_OR_NO, "help": "no piece pauses over a closed stretch"},
    "shortest": {"metavar": "L,NAME=L", "help": "the least open length: for all, each, or by name"},
    "longest": {"metavar": "L,NAME=L", "help": "the most open length, in the same way"},
    "pin": {
        "metavar": "NAME=A-B,...",
        "action": "append",
        "help": "her piece contains this stretch, and may grow",
    },
}
_LISTS = ("ignore", "answers", "require", "shortest", "longest", "entitlements", "demands", "keep")
_NOT_FOR_NETWORKS = ("keep", "ends", "plan_columns", "explain")
_FOR_EXAMPLES_TOO = ("date_order", "pad", "tolerance", "decimal", "encoding", "sheet")


class _Store(argparse.Action):
    """Keep an option's last value. A list of names, or by name, grows if it is given again."""

    def __call__(
        self,
        parser: ArgumentParser,
        namespace: Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest) if self.dest in _LISTS else None
        if earlier and self.dest == "keep":
            parser.error("--keep takes one plan; give any further pieces with --pin")
        if earlier and (self.dest in ("ignore", "require") or "=" in earlier + values):
            values = f"{earlier},{values}"
        setattr(namespace, self.dest, values)


class Parser(ArgumentParser):
    """A parser whose errors are one line, like all others."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        self.register("action", None, _Store)
        # Let -1/3 and -1e-3 through as values, to be refused for what they are.
        self._negative_number_matcher = re.compile(r"-[\d.]")

    def add_argument(self, *names: Any, **settings: Any) -> argparse.Action:
        """Add an argument. A command's line of usage names only those that are not options."""
        action = super().add_argument(*names, **settings)
        if self.usage and not action.option_strings:
            pattern = {"?": " [{}]", "*": " [{} ...]", "+": " {} ..."}.get(str(action.nargs), " {}")
            self.usage += pattern.format(action.metavar)
        elif self.usage and action.required:
            self.usage += f" {action.option_strings[0]} {action.metavar}"
        return action

    def format_help(self) -> str:
        """Put the command's own options before the long lists that all commands share."""
        self._action_groups.sort(key=lambda group: group.title in (_ALLOWED_TITLE, _READING_TITLE))
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        """Raise the error, where argparse would print its usage and exit."""
        has_rules = self.prog.endswith(("allocate", "explore"))
        if has_rules and re.match(r"unrecognized arguments:.* --pieces\b", message):
            raise InputError(
                "--pieces: a rule gives each agent one piece; for several, use "
                "exactcake best-ratio --pieces T, which takes no --rule"
            )
        raise InputError(f"{message} (see {self.prog} --help)")


def add_command(
    commands: Commands, name: str, run: Callable[[Namespace], int], summary: str, *examples: str
) -> Parser:
    """Add a command that `run` carries out. Each example is a line of arguments for its help."""
    example_lines = [f"  exactcake {name} {arguments}".rstrip() for arguments in examples]
    epilog = "\n".join(["example:", *example_lines])
    description = summary[0].upper() + summary[1:] + "."
    parser = commands.add_parser(name, help=summary, description=description, epilog=epilog)
    parser.usage = "%(prog)s [OPTIONS]"
    parser.set_defaults(run=run, command=name)
    return parser


def add_instance(parser: Parser) -> None:
    """Add the arguments that choose an instance, override its setting, and say how to read it."""
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="the instance: JSON, CSV, .xlsx, .ics or GeoJSON; - for standard input",
    )
    group = parser.add_argument_group("instance")
    group.add_argument("--example", metavar="NAME", help="use a bundled instance in place of FILE")
    group.add_argument(
        "--separation",
        metavar="S",
        help="the least gap, such as 2, 1/3, 0:20, 30min or 1d; overrides the file",
    )
    group.add_argument("--shape", choices=["cake", "pie", NETWORK], help="overrides the file")
    limits = limits_of(parser.prog.split()[-1])
    about = "\n".join(
        textwrap.fill(line, 76, subsequent_indent="  ", break_on_hyphens=False) for line in limits
    )
    group = parser.add_argument_group(_ALLOWED_TITLE, about or None)
    for name, settings in _CONSTRAINTS.items():
        group.add_argument(flag_for(name), **settings)
    group.add_argument(
        "--keep", metavar="PLAN", help="pin everyone to her piece in an earlier plan"
    )
    about = "whether a plan's piece that ends on Wed takes in Wednesday"
    group.add_argument("--ends", choices=["inclusive", "exclusive"], help=about)
    about = "the roles of a plan's columns, as --columns gives those of FILE"
    group.add_argument("--plan-columns", metavar="ROLE=NAME,...", help=about)
    group = parser.add_argument_group(_READING_TITLE)
    for name, settings in _READING.items():
        group.add_argument(flag_for(name), **settings)


def add_share_options(parser: Parser) -> None:
    """Add the options that say whose share is wanted, and of how many parts."""
    parser.add_argument("--parts", metavar="K", help=PARTS_HELP)
    parser.add_argument("--agent", metavar="NAME", help="only this agent's share")


def add_pieces(parser: Parser) -> None:
    """Add the option that lets each agent have several pieces."""
    parser.add_argument("--pieces", metavar="T", default=1, help="most pieces each (default: 1)")


def add_bundle_options(parser: Parser) -> None:
    """Add the options for several pieces each, and for unequal entitlements."""
    add_pieces(parser)
    parser.add_argument(
        "--entitlements", metavar="W,W", help="one for each agent, such as 2,1,1 or Fish=2"
    )


def add_jobs(parser: Parser) -> None:
    """Add the option that spreads the work over processes."""
    parser.add_argument("--jobs", metavar="J", default=1, help="local processes (default: 1)")


def add_experiment(parser: Parser) -> None:
    """Add the options that seed an experiment, spread it over processes, and record it."""
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="default: 0")
    add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    about = "append JSON Lines to FILE, and resume from it"
    parser.add_argument("--out", metavar="FILE", help=about)
    add_optional_time_limit(parser)


def read_instance(
    args: Namespace, separation: Number | None = None, shape: str | None = None
) -> Instance:
    """Load the instance that the arguments name, with the defaults of `read_source`."""
    instance, _ = read_source(args, separation, shape)
    return instance


def read_source(
    args: Namespace,
    separation: Number | None,
    shape: str | None,
    constraints: Constraints | None = None,
) -> tuple[Instance, Stated]:
    """Do as `read_any_source` does, for a command that does not work on a network."""
    instance, stated = read_any_source(args, separation, shape, constraints)
    if isinstance(instance, Network):
        require_network_support(Question(args.command))
    assert isinstance(instance, Instance)
    return instance, stated


def read_any_source(
    args: Namespace,
    separation: Number | None = None,
    shape: str | None = None,
    constraints: Constraints | None = None,
) -> tuple[Instance | Network, Stated]:
    """Load the instance or network, and return it with the setting that its file states.

    The command line overrides this `separation`, `shape` and `constraints`, and they override the
    file. For a table, this leaves a `reading_line` in the arguments, which ends any text result.
    """
    if (args.file is None) == (args.example is None):
        raise InputError("give either a FILE or --example NAME")
    if args.separation is not None:
        separation = args.separation
    if args.shape is not None:
        shape = args.shape
    allowed = _constraint_options(args, constraints or Constraints())
    if args.example is not None:
        _refuse_reading_options(args)
        reading = Reading(shape, constraints=allowed)
        instance, stated = example_stating(args.example, separation, reading)
    else:
        options: dict[str, Any] = {name: getattr(args, name) for name in _READING}
        options["ignore"] = as_names(listed(args.ignore))
        options["columns"] = as_columns(args.columns)
        reading = Reading(shape, **options, constraints=allowed)
        instance, stated = load_stating(args.file, separation, reading)
        if stated.layout is not None and isinstance(instance, Instance):
            args.reading_line = account_of(instance, stated.layout).line()
    target = (args.target or "").lower()
    if target.endswith(".geojson") and not isinstance(instance, Network):
        raise InputError(f"{args.target}: only a result on a network can be a map")
    if isinstance(instance, Network):
        given = [name for name in _NOT_FOR_NETWORKS if getattr(args, name, None)]
        require_network_support(*(Question(args.command, name) for name in given))
        if (getattr(args, "plot", None) or "").lower().endswith(".tex"):
            from exactcake.plot.drawing import NO_TIKZ

            raise InputError(NO_TIKZ)
        if target.endswith(".ics"):
            require_network_support(Question(args.command, "out", args.target))
        if stated.layout is not None:
            args.reading_line = NetworkAccount(instance).line()
        return instance, stated
    if args.keep is not None:
        from exactcake.io.pieces import PieceTable, read_pieces

        plan = read_pieces(args.keep, plan_reading(args))
        if isinstance(plan, PieceTable):
            return instance.keeping(plan.pieces(instance, args.ends, stated.layout, True)), stated
        instance = instance.keeping(plan)
    return instance, stated


def plan_reading(args: Namespace) -> Reading:
    """The options for reading a plan's table, some of which it shares with FILE."""
    shared = {name: getattr(args, name) for name in FOR_PLANS_TOO}
    return Reading(columns=as_columns(args.plan_columns), **shared)


def _constraint_options(args: Namespace, defaults: Constraints) -> dict[str, Any]:
    given = {name: getattr(args, name) for name in _CONSTRAINTS}
    given |= {name: ",".join(given[name]) for name in ("closed", "pin") if given[name]}
    stated = {name: value for name, value in defaults._asdict().items() if value}
    return stated | dict(given_options(given))


def refuse_instance_options(args: Namespace) -> None:
    """With no instance, an option that constrains or reads one must not pass in silence."""
    for name in (*_CONSTRAINTS, "keep", *_READING):
        if getattr(args, name) and (name, args.grid) != ("grid", ROWS):
            raise InputError(f"{flag_for(name)} is for a FILE, and none is given")


def _refuse_reading_options(args: Namespace) -> None:
    for name in _READING:
        if getattr(args, name) and name not in _FOR_EXAMPLES_TOO:
            flag = flag_for(name)
            raise InputError(f"{flag} says how to read a FILE, so an example cannot take it")


def flag_for(name: str) -> str:
    """Return the flag for an option of the Python interface: date_order is --date-order."""
    return "--" + name.replace("_", "-")


def listed(text: str | None) -> list[str] | None:
    """Split an argument at commas. A name that holds a comma goes in double quotes.

    >>> listed('Ann, "Smith, Ben"')
    ['Ann', 'Smith, Ben']
    """
    return None if text is None else entries_of(text)


def add_time_limit(parser: Parser, default: str = f"searches stop after {_SEARCH_SECONDS}") -> None:
    """Add the option that `watching` obeys. `default` tells the help what happens without it."""
    about = f"stop after this long, or 'none' (default: {default})"
    parser.add_argument("--time-limit", metavar="SECONDS", help=about)


def add_optional_time_limit(parser: Parser) -> None:
    """Add the option for a time limit, to a command that has none without it."""
    add_time_limit(parser, "none")
    parser.set_defaults(own_default_limit=True)


def add_search(parser: Parser) -> None:
    """Add the options for a time limit and for saving the proof."""
    add_time_limit(parser)
    add_proof(parser)


def add_proof(parser: Parser) -> None:
    """Add the option for saving the proof."""
    parser.add_argument("--proof", metavar="FILE", help="save the proof, for check to verify")


def watching(args: Namespace, progress: Progress | None) -> AbstractContextManager[None]:
    """Report progress, and enforce the command's time limit.

    A limit that the user gives applies to all of exactcake's work. The default applies only to
    exponential searches. A command that sets `own_default_limit` has no default here: it has none
    at all, or gives each of its searches a limit of its own.
    """
    limit = getattr(args, "time_limit", "none")
    if limit == "none":
        return watch(None, progress)
    if limit is None and not getattr(args, "own_default_limit", False):
        return watch(_SEARCH_SECONDS, progress, searches_only=True)
    return watch(limit, progress)
