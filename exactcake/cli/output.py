"""Print a result in the form that was asked for."""

import io
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from exactcake.cli.options import Parser
from exactcake.display.status import line_cleared
from exactcake.display.table import Table
from exactcake.display.tabular import Tabular
from exactcake.io.files import write_atomically
from exactcake.io.json_fields import Json, write_json
from exactcake.model.axis import Axis
from exactcake.model.errors import InputError

_FORMS = {
    "json": "print JSON, with exact fractions",
    "csv": "print the table as CSV",
    "latex": "print the table as LaTeX",
}


def add_output(parser: Parser, tables: bool = True, out: bool = True) -> None:
    group = parser.add_argument_group("output")
    forms = group.add_mutually_exclusive_group()
    for form in _FORMS if tables else ["json"]:
        forms.add_argument(
            f"--{form}", dest="form", action="store_const", const=form, help=_FORMS[form]
        )
    if tables:
        group.add_argument("--exact", action="store_true", help="show every fraction whole")
    parser.set_defaults(target=None, exact=False)
    if out:
        group.add_argument(
            "--out",
            dest="target",
            metavar="FILE",
            help="write to FILE instead; .json, .csv, .tex or .xlsx chooses the form",
        )


def require_safe_targets(args: Namespace) -> None:
    """Before any work, refuse an output file that is the input or has no folder."""
    sources = [Path(name) for key in ("file", "result") if (name := getattr(args, key, None))]
    if (args.target or "").lower().endswith((".xls", ".png", ".svg", ".pdf", ".html")):
        raise InputError(f"{args.target}: --out writes text, .json, .csv, .tex or .xlsx")
    if args.form and (args.target or "").lower().endswith(".xlsx"):
        raise InputError(f"{args.target}: a workbook cannot hold the output of --{args.form}")
    written = [getattr(args, key, None) for key in ("target", "plot", "save", "out")]
    if not hasattr(args, "result"):  # check reads its proof
        written.append(getattr(args, "proof", None))
    targets = [Path(name) for name in written if name and name != "-"]
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError("two outputs would go to the same file")
    for target in targets:
        if not target.parent.is_dir():
            raise InputError(f"{target}: cannot be written: there is no folder {target.parent}")
        if target.exists() and any(path.exists() and target.samefile(path) for path in sources):
            raise InputError(f"{target}: that is the input itself; write to another file")


def add_explain(parser: Parser) -> None:
    parser.add_argument("--explain", action="store_true", help="narrate the protocol step by step")


@contextmanager
def narrating(args: Namespace, axis: Axis) -> Iterator[None]:
    """With --explain, print each step; to standard error if the output is meant for a program."""
    if not args.explain:
        yield
        return
    from exactcake.display.text import paragraph
    from exactcake.queries.narration import listening

    stream = sys.stderr if args.form else sys.stdout

    def say(line: str) -> None:
        with line_cleared():
            print(paragraph(line), file=stream)

    with listening(say, axis):
        yield
    print(file=stream)


def emit(
    args: Namespace, result: object, as_json: Callable[[], Json], more: Sequence[Table] = ()
) -> None:
    """Print or save the result. `more` tables follow it for people."""
    suffix = (args.target or "").rpartition(".")[2].lower()
    form = args.form or {"tex": "latex"}.get(suffix, suffix)
    if form == "xlsx":
        from exactcake.io.saving import save_workbook

        save_workbook(result, args.target)
        return
    if form == "json":
        content = write_json(as_json())
    elif not isinstance(result, Tabular):
        content = f"{result}\n"
    elif form == "csv":
        content = result.to_csv()
    elif form == "latex":
        from exactcake.display.latex import to_latex

        content = "\n".join([result.to_latex(), *(to_latex(table) for table in more)])
    else:
        from exactcake.display.text import to_text

        content = to_text([*result.shown(args.exact), *more], hint="--exact") + "\n"
    if args.target in (None, "-"):
        if form in _FORMS and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # it is for a file, whatever the console shows
        with line_cleared():
            sys.stdout.write(content)
            sys.stdout.flush()
    else:
        write_atomically(args.target, content)
