"""``exactcake verify``."""

from argparse import Namespace

from exactcake.cli.findings import report
from exactcake.cli.options import Commands, add_command, add_instance, read_instance
from exactcake.cli.output import add_output
from exactcake.cli.searches import add_search, searching


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "verify",
        run,
        "check the paper's results on your instance",
        "--example jfk 3.5 3.8",
    )
    add_instance(parser)
    parser.add_argument("ids", nargs="*", metavar="ID", help="results such as 3.8 (default: all)")
    parser.add_argument("--parts", metavar="K", help="pieces (default: the number of agents)")
    add_search(parser, seconds=20)
    add_output(parser)


def run(args: Namespace) -> int:
    from exactcake.paper import verify

    if args.example is not None and args.file is not None:  # that was the first ID
        args.file, args.ids = None, [args.file, *args.ids]
    instance = read_instance(args)
    with searching(args) as search:
        findings = verify(instance, args.ids, parts=args.parts, **search)
    return report(args, findings)
