"""``exactcake examples``."""

from argparse import Namespace

from exactcake.cli.options import Commands, add_command
from exactcake.cli.output import add_output, emit
from exactcake.display.table import Table
from exactcake.display.text import to_text
from exactcake.files.fields import write_json
from exactcake.io.instance_json import instance_to_json
from exactcake.io.instances import EXAMPLES, example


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
    if args.name:
        data = instance_to_json(example(args.name))
        emit(args, write_json(data).rstrip(), lambda: data)
    else:
        table = Table("Examples", ["name", "what it is"], list(EXAMPLES.items()))
        listing = [{"name": name, "description": about} for name, about in EXAMPLES.items()]
        emit(args, to_text(table), lambda: {"examples": listing})
    return 0
