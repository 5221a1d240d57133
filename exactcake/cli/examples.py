"""``exactcake examples``."""

from argparse import Namespace
from pathlib import Path

from exactcake.cli.options import Commands, add_command
from exactcake.cli.output import add_output, emit
from exactcake.display.table import Table
from exactcake.display.text import to_text
from exactcake.io.files import write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.io.instances import EXAMPLES, example
from exactcake.io.json_fields import write_json
from exactcake.io.saving import instance_to_csv
from exactcake.model.errors import InputError, note


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "examples",
        run,
        "list the bundled instances, or print one to start from",
        "",
        "street-fair --out mine.json",
    )
    parser.add_argument("name", nargs="?", metavar="NAME")
    add_output(parser, tables=False)


def run(args: Namespace) -> int:
    suffix = Path(args.target or "").suffix.lower()
    if suffix in (".tex", ".xlsx") or (suffix == ".csv" and (args.form or not args.name)):
        raise InputError(f"{args.target}: only a named example is saved, as .json or as .csv")
    if suffix == ".csv":
        instance = example(args.name)
        write_atomically(args.target, instance_to_csv(instance))
        options = f"--separation {instance.separation} --shape {instance.shape}"
        note(f"a table has no place for the setting, so read it with {options}")
    elif args.name:
        data = instance_to_json(example(args.name))
        emit(args, write_json(data).rstrip(), lambda: data)
    else:
        table = Table("Examples", ["name", "what it is"], list(EXAMPLES.items()))
        listing = [{"name": name, "description": about} for name, about in EXAMPLES.items()]
        emit(args, to_text([table]), lambda: {"examples": listing})
    return 0
