"""``exactcake mms``: compute each agent's maximin share."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactcake.api.maximin_share import maximin_shares
from exactcake.cli.networks import report_on_network
from exactcake.cli.options import (
    Commands,
    add_bundle_options,
    add_command,
    add_instance,
    add_search,
    add_share_options,
    listed,
    read_any_source,
)
from exactcake.cli.output import add_output, emit
from exactcake.cli.pictures import add_plot, save_plot
from exactcake.display.table import Table
from exactcake.io.json_fields import Json
from exactcake.io.result_json import result_to_json
from exactcake.model.errors import InputError
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.results.shares import METHODS, Share, Shares


def register(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = add_command(
        commands,
        "mms",
        run,
        "compute each agent's exact maximin share",
        "--example street-fair",
        "--example street-fair --agent Books --method appendix-a --trace",
    )
    add_instance(parser)
    add_share_options(parser)
    add_bundle_options(parser)
    parser.add_argument("--lowest", metavar="L", default=1, help="add up the L worst pieces")
    parser.add_argument("--method", choices=METHODS, default="auto")
    parser.add_argument("--trace", action="store_true", help="show the steps of appendix A")
    parser.add_argument("--write-lps", metavar="DIR", help="save appendix A's programs as LP files")
    add_search(parser)
    add_plot(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Compute and print the shares, and return the exit status."""
    if (args.trace or args.write_lps) and args.method != "appendix-a":
        raise InputError("--trace and --write-lps need --method appendix-a")
    instance, _ = read_any_source(args)
    shares_of: Callable[..., Any] = maximin_shares
    shares = shares_of(
        instance,
        args.parts,
        args.lowest,
        args.method,
        agent=args.agent,
        pieces=args.pieces,
        entitlements=listed(args.entitlements),
        proof=args.proof,
    )
    if isinstance(instance, Network):
        report_on_network(args, instance, shares)
        return 0
    if args.write_lps:
        _write_programs(instance, shares, Path(args.write_lps))
    if args.trace:
        tables = [_trace_table(share) for share in shares]
        emit(args, shares, lambda: _json_with_traces(shares), instance, tables)
    else:
        emit(args, shares, lambda: result_to_json(shares), instance)
    save_plot(args, instance, shares)
    return 0


def _write_programs(instance: Instance, shares: Shares, folder: Path) -> None:
    from exactcake.io.traces import write_programs

    for share in shares:
        number = instance.index(share.agent or "") + 1
        write_programs(share.trace, folder, f"agent{number}")


def _trace_table(share: Share) -> Table:
    table: Table = share.trace.table()
    return replace(table, title=f"{share.agent}: Appendix A")


def _json_with_traces(shares: Shares) -> Json:
    from exactcake.io.traces import trace_to_json

    traces = [{"agent": share.agent, **trace_to_json(share.trace)} for share in shares]
    return result_to_json(shares) | {"traces": traces}
