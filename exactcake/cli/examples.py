"""``exactcake examples``: list the bundled instances, or print one."""

from argparse import Namespace
from pathlib import Path

from exactcake.cli.options import Commands, add_command
from exactcake.cli.output import add_output, emit
from exactcake.display.table import Table
from exactcake.display.text import to_text
from exactcake.io.files import write_atomically
from exactcake.io.instance_json import instance_to_json
from exactcake.io.instances import EXAMPLES, example, example_table
from exactcake.io.json_fields import write_json
from exactcake.io.networks.network_json import network_to_json
from exactcake.io.saving import instance_to_csv
from exactcake.model.errors import InputError, note
from exactcake.model.network import Network


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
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
    """Print or save the list or the example, and return the exit status."""
    suffix = Path(args.target or "").suffix.lower()
    can_be_csv = args.name and not args.form
    if suffix in (".tex", ".xlsx") or (suffix == ".csv" and not can_be_csv):
        raise InputError(f"{args.target}: only a named example is saved, as .json or as .csv")
    if suffix == ".csv":
        _save_as_csv(args.name, args.target)
    elif args.name:
        found = example(args.name)
        data = network_to_json(found) if isinstance(found, Network) else instance_to_json(found)
        emit(args, write_json(data).rstrip(), lambda: data)
    else:
        _list_examples(args)
    return 0


def _save_as_csv(name: str, path: str) -> None:
    instance = example(name)
    if isinstance(instance, Network):
        raise InputError(f"{path}: a table has no place for a network's map; name a .json file")
    # Only the original table of a week has its weekdays, and leaves its nights unlisted.
    table = example_table(name) if instance.calendar else instance_to_csv(instance)
    write_atomically(path, table)
    gap = instance.axis.length(instance.separation) if instance.calendar else instance.separation
    options = f"--separation {gap} --shape {instance.shape}"
    note(f"a table has no place for the setting, so read it with {options}")


def _list_examples(args: Namespace) -> None:
    table = Table("Examples", ["name", "what it is"], list(EXAMPLES.items()))
    listing = [{"name": name, "description": about} for name, about in EXAMPLES.items()]
    emit(args, to_text([table]), lambda: {"examples": listing})
