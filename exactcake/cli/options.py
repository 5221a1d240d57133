"""Arguments that several commands share."""

import argparse
import csv
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

from exactcake.io.draft import CHOICES, Reading, as_names
from exactcake.io.instances import Stated, example_stating, load_stating
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.rational import Number

Commands: TypeAlias = "argparse._SubParsersAction[Parser]"

_EITHER = argparse.BooleanOptionalAction
_READING: dict[str, dict[str, Any]] = {
    "layout": {
        "choices": CHOICES["layout"],
        "help": "agents in columns; a row per agent and stretch; agents in rows",
    },
    "ignore": {"metavar": "A,B", "help": "leave these columns out"},
    "densities": {"action": _EITHER, "help": "cells are rates, not each stretch's worth"},
    "inclusive": {"action": _EITHER, "help": "an end of 10:59 means up to 11:00"},
    "positions": {"choices": CHOICES["positions"], "help": "settles 0900 and 20310125"},
    "date_order": {"choices": CHOICES["date_order"], "help": "settles 05/07/2031"},
    "pad": {"action": "store_true", "help": "agents whose spans differ value the rest at 0"},
    "tolerance": {"metavar": "E", "help": "the error allowed for sloped densities (default: 1e-6)"},
    "decimal": {"choices": CHOICES["decimal"], "help": "settles a cell such as 1,234"},
    "encoding": {"metavar": "NAME", "help": "the file's code page, such as cp1251"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook"},
}
_NOT_FOR_EXAMPLES = ("layout", "ignore", "densities", "inclusive", "positions")


class Parser(ArgumentParser):
    """A parser whose errors are one line, like all others."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        # Let -1/3 and -1e-3 through as values, to be refused for what they are.
        self._negative_number_matcher = re.compile(r"-[\d.]")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def add_command(
    commands: Commands, name: str, run: Callable[[Namespace], int], summary: str, *examples: str
) -> Parser:
    epilog = "example:" + "".join(f"\n  exactcake {name} {line}".rstrip() for line in examples)
    description = summary[0].upper() + summary[1:] + "."
    parser = commands.add_parser(name, help=summary, description=description, epilog=epilog)
    parser.set_defaults(run=run)
    return parser


def add_instance(parser: Parser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="the instance: JSON, CSV or .xlsx; - for standard input",
    )
    group = parser.add_argument_group("instance")
    group.add_argument("--example", metavar="NAME", help="use a bundled instance in place of FILE")
    group.add_argument(
        "--separation",
        metavar="S",
        help="the least gap, such as 2, 1/3, 0:20, 30min or 1d; overrides the file",
    )
    group.add_argument("--shape", choices=["cake", "pie"], help="overrides the file")
    group = parser.add_argument_group("reading FILE")
    for name, settings in _READING.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)


def add_share_options(parser: Parser) -> None:
    parser.add_argument("--parts", metavar="K", help="pieces (default: the number of agents)")
    parser.add_argument("--agent", metavar="NAME", help="only this agent's share")


def add_bundle_options(parser: Parser) -> None:
    parser.add_argument("--pieces", metavar="T", default=1, help="most pieces each (default: 1)")
    parser.add_argument("--entitlements", metavar="W,W", help="one for each agent, such as 2,1,1")


def add_experiment(parser: Parser) -> None:
    parser.add_argument("--seed", metavar="S", type=int, default=0, help="default: 0")
    parser.add_argument("--jobs", metavar="J", default=1, help="local processes (default: 1)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    about = "append JSON Lines to FILE, and resume from it"
    parser.add_argument("--out", metavar="FILE", help=about)


def read_instance(
    args: Namespace, separation: Number | None = None, shape: str | None = None
) -> Instance:
    instance, _ = read_source(args, separation, shape)
    return instance


def read_source(
    args: Namespace, separation: Number | None, shape: str | None
) -> tuple[Instance, Stated]:
    """Load the instance. The command line overrides these defaults, which override the file."""
    if (args.file is None) == (args.example is None):
        raise InputError("give either a FILE or --example NAME")
    separation = separation if args.separation is None else args.separation
    if args.file is None:
        for name in _NOT_FOR_EXAMPLES:
            if getattr(args, name):
                raise InputError(f"--{name} says how to read a FILE, so an example cannot take it")
        return example_stating(args.example, separation, args.shape or shape)
    options: dict[str, Any] = {name: getattr(args, name) for name in _READING}
    options["ignore"] = as_names(listed(args.ignore))
    return load_stating(args.file, separation, Reading(args.shape or shape, **options))


def listed(text: str | None) -> list[str] | None:
    """Split an argument at commas. A name that holds a comma goes in double quotes."""
    if text is None:
        return None
    return [
        word.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for word in row
    ]
