"""Print or save a result in the form that was asked for, and narrate the steps towards it."""

import io
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from exactcake.cli.options import Parser
from exactcake.display.status import line_cleared
from exactcake.display.table import Table
from exactcake.display.units import units_of
from exactcake.io.files import require_writable, write_atomically
from exactcake.io.json_fields import Json, write_json
from exactcake.model.axis import Axis
from exactcake.model.errors import InputError, note
from exactcake.model.instance import Instance
from exactcake.model.network import Network
from exactcake.results.tabular import Tabular

_FORMS = {
    "json": "print JSON, with exact fractions",
    "csv": "print the table as CSV",
    "latex": "print the table as LaTeX",
}
OWN_UNITS_HELP = "show values in each agent's own units, not as fractions of the whole"
_FILE_KINDS = {".xlsx": "a workbook", ".ics": "a calendar", ".html": "a page", ".geojson": "a map"}


def add_output(parser: Parser, tables: bool = True, out: bool = True) -> None:
    """Add the options for the output: those for `tables`, and with `out` that for a file."""
    group = parser.add_argument_group("output")
    forms = group.add_mutually_exclusive_group()
    offered = list(_FORMS) if tables else ["json"]
    for form in offered:
        forms.add_argument(
            f"--{form}", dest="form", action="store_const", const=form, help=_FORMS[form]
        )
    if tables:
        group.add_argument("--exact", action="store_true", help="show every fraction whole")
        about = "with --latex, the main table's tabular alone"
        group.add_argument("--bare", action="store_true", help=about)
    set_output_defaults(parser)
    can_draw = parser.get_default("has_title")  # Only `add_plot` sets this.
    if can_draw:
        group.add_argument("--own-units", action="store_true", help=OWN_UNITS_HELP)
    if can_draw or (tables and out):
        about = "the heading of a page, a picture or a calendar"
        group.add_argument("--title", metavar="TEXT", help=about)
    if out:
        group.add_argument(
            "--out",
            dest="target",
            metavar="FILE",
            help="write to FILE instead; .json, .csv, .tex, .html, .xlsx, .ics or, for a "
            "network, .geojson chooses the form",
        )


def set_output_defaults(parser: Parser) -> None:
    """Give every argument that this module reads a value, in a command that does not offer it."""
    parser.set_defaults(target=None, form=None, exact=False, bare=False, title=None, repeat=None)
    parser.set_defaults(first_day=None, reading_line=None, has_bookings=False, own_units=False)


def add_rota_output(parser: Parser) -> None:
    """Add the options for the output of a result that gives the agents pieces."""
    add_output(parser)
    about = "for --out FILE.ics, a calendar: the first day of a week or a day that has no dates"
    parser.add_argument("--from", dest="first_day", metavar="DATE", help=about)
    about = "for --out FILE.ics: a week's rota recurs for so many weeks in all"
    parser.add_argument("--repeat", metavar="WEEKS", help=about)
    parser.set_defaults(has_bookings=True)


def require_calendar_times(args: Namespace, axis: Axis) -> None:
    """Before any work is done, refuse a calendar that could not be written."""
    if _chosen_form(args) == "ics":
        from exactcake.io.calendar_events import as_weeks, require_times

        require_times(axis, args.first_day)
        as_weeks(args.repeat, axis)


def require_safe_targets(args: Namespace) -> None:
    """Refuse an output file that has the wrong suffix, has no folder, or is needed otherwise."""
    _require_fitting_suffix(args)
    sources = list(map(Path, _given(args, "file", "result", "saved_proof")))
    functions = [*_given(args, "protocol", "measure"), *getattr(args, "ids", ())]
    sources += [Path(name.rpartition(":")[0]) for name in functions if ".py:" in name]
    # A new calendar or result can stand in for the one that is kept, but a table may hold more.
    sources += [Path(plan) for plan in _given(args, "keep") if not plan.endswith((".ics", ".json"))]
    written = _given(args, "plot", "save", "out", "proof", "smt")
    if "-" in written:
        note("this writes a file named -, since only a result can go to standard output")
    if args.target not in (None, "", "-"):
        written.append(args.target)
    for name in written:
        require_writable(name)
    targets = list(map(Path, written))
    if len({target.resolve() for target in targets}) < len(targets):
        raise InputError("two outputs would go to the same file")
    for target in targets:
        if any(_are_same_file(target, source) for source in sources):
            raise InputError(f"{target}: that is the input itself; write to another file")


def _require_fitting_suffix(args: Namespace) -> None:
    name = (args.target or "").lower()
    if name.endswith((".xls", ".png", ".svg", ".pdf", ".htm")):
        forms = "text, .json, .csv, .tex, .html, .xlsx or .ics"
        raise InputError(f"{args.target}: --out writes {forms}")
    for suffix, kind in _FILE_KINDS.items():
        if args.form and name.endswith(suffix):
            raise InputError(f"{args.target}: {kind} cannot hold the output of --{args.form}")
    if name.endswith(".ics") and not args.has_bookings:
        from exactcake.io.calendar_events import NO_BOOKINGS

        raise InputError(NO_BOOKINGS)
    if args.bare and _chosen_form(args) != "latex":
        raise InputError("--bare gives LaTeX's tabular alone, so it needs --latex")
    if args.first_day is not None and not name.endswith(".ics"):
        raise InputError("--from gives the first day of a calendar, so it needs --out FILE.ics")
    if args.repeat is not None and not name.endswith(".ics"):
        raise InputError("--repeat makes a calendar's events recur, so it needs --out FILE.ics")
    is_kept = _chosen_form(args) in ("json", "geojson") or _given(args, "explain", "trace")
    if args.own_units and is_kept:
        note("--own-units leaves JSON, --explain and --trace in fractions of the whole")
    if args.title is not None:
        _require_place_for_title(args, name)


def _require_place_for_title(args: Namespace, target: str) -> None:
    from exactcake.results.handouts import as_title

    as_title(args.title)
    if target.endswith((".html", ".ics")):
        return
    if not _given(args, "plot"):
        raise InputError(
            "--title heads a page (--out FILE.html), a picture (--plot FILE) or a calendar "
            "(--out FILE.ics), but none is being written"
        )
    if not args.has_title:
        raise InputError("--no-title leaves out the picture's --title; give only one of them")


def _given(args: Namespace, *arguments: str) -> list[str]:
    """List the file names that were given for these arguments, which the command may not have."""
    names = [getattr(args, argument, None) for argument in arguments]
    return [name for name in names if name]


def _are_same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def add_explain(parser: Parser) -> None:
    """Add the option that `narrating` obeys."""
    parser.add_argument("--explain", action="store_true", help="narrate the protocol step by step")


@contextmanager
def narrating(args: Namespace, axis: Axis) -> Iterator[None]:
    """With --explain, print each step. They go to standard error if the output is for a program."""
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
    args: Namespace,
    result: object,
    as_json: Callable[[], Json],
    instance: Instance | Network | None = None,
    more: Sequence[Table] = (),
) -> None:
    """Print or save the result. `as_json` is called only if JSON is wanted.

    A page has a picture, if there is an `instance` to draw. There, in text and in LaTeX, `more`
    tables follow the result's own.
    """
    with units_of(instance if args.own_units else None):
        _emit(args, result, as_json, instance, more)


def _emit(
    args: Namespace,
    result: object,
    as_json: Callable[[], Json],
    instance: Instance | Network | None,
    more: Sequence[Table],
) -> None:
    form = _chosen_form(args)
    if form == "xlsx":
        from exactcake.io.saving import save_workbook

        save_workbook(result, args.target)
        return
    if form == "ics":
        from exactcake.io.calendar_events import save_calendar

        save_calendar(result, args.target, args.first_day, args.title, args.repeat)
        return
    if form == "html":
        write_atomically(args.target, _page(args, result, instance, more))
        return
    if form == "csv" and more:
        note("CSV holds only the main table; the others are in the text and in JSON")
    if form == "json":
        content = write_json(as_json())
    elif isinstance(result, Tabular):
        content = _tables_as(form, result, more, args)
    else:
        content = f"{result}\n"
    is_for_people = form not in _FORMS and not getattr(args, "formula", False)
    if is_for_people and args.reading_line:
        from exactcake.display.text import paragraph

        content += f"\n{paragraph(args.reading_line)}\n"
    if args.target in (None, "-"):
        _print(content, for_a_program=form in _FORMS)
    else:
        write_atomically(args.target, content)


def _page(
    args: Namespace, result: object, instance: Instance | Network | None, more: Sequence[Table]
) -> str:
    from exactcake.plot.web.pages import result_page

    if not isinstance(result, Tabular):
        raise InputError(f"{args.target}: this output has no tables, so it cannot be a page")
    return result_page(instance, result, more, args.reading_line, args.title)


def _chosen_form(args: Namespace) -> str:
    """Go by the flag, or else by the output file's suffix. Any unknown form means text."""
    if args.form:
        return str(args.form)
    suffix = (args.target or "").rpartition(".")[2].lower()
    return "latex" if suffix == "tex" else suffix


def _tables_as(form: str, result: Tabular, more: Sequence[Table], args: Namespace) -> str:
    if form == "csv":
        return result.to_csv()
    if args.bare:
        return result.to_latex(bare=True)
    if form == "latex":
        from exactcake.display.latex import to_latex

        return "\n".join([result.to_latex(), *map(to_latex, more)])
    from exactcake.display.text import to_text

    return to_text([*result.shown(args.exact), *more], hint="--exact") + "\n"


def _print(content: str, for_a_program: bool) -> None:
    # A program expects UTF-8, whatever the console can show.
    if for_a_program and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    with line_cleared():
        sys.stdout.write(content)
        sys.stdout.flush()
