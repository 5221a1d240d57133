"""``exactcake show``: give an account of what was read from a file."""

from argparse import Namespace

from exactcake.cli.options import (
    Commands,
    add_command,
    add_instance,
    add_optional_time_limit,
    read_any_source,
)
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, plot_form, save_plot
from exactcake.io.account_json import account_to_json, network_account_to_json
from exactcake.model.errors import InputError, collecting_notes
from exactcake.model.network import Network
from exactcake.results.accounts import account_of
from exactcake.results.network_account import network_account


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "show",
        run,
        "show what is read from a file, and what is left out or assumed",
        "--example lab-week",
    )
    add_instance(parser)
    add_optional_time_limit(parser)
    add_plot(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Print the account, and return the exit status."""
    with collecting_notes() as notes:
        instance, stated = read_any_source(args, separation=0)
    args.reading_line = None  # The account says all that this would.
    if isinstance(instance, Network):
        if (args.target or "").lower().endswith(".geojson"):
            raise InputError(f"{args.target}: only a result on a network can be a map")
        found = network_account(instance, stated.layout, notes)
        emit(args, found, lambda: network_account_to_json(found))
    else:
        account = account_of(instance, stated.layout, notes)
        emit(args, account, lambda: account_to_json(account), instance)
        if plot_form(args) == "tex" and args.separation is None and stated.separation:
            instance = instance.replace(separation=stated.separation)  # This figure states it.
    save_plot(args, instance, None)
    return 0
