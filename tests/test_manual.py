"""The commands in the manual and in --help run, and the manual and the notebooks build."""

import doctest
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import exactcake

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(
    r"^\.\. code-block:: (console|json|text)\n"
    r"(?:   :(?:caption|name): (.+)\n)?\n((?:   .*\n|\n)+)",
    re.M,
)
PAGES = [
    page
    for page in (ROOT / "README.rst", *sorted(ROOT.glob("docs/*.rst")))
    if "$ exactcake" in page.read_text()
]
COMMANDS = [
    "show",
    "mms",
    "allocate",
    "assess",
    "check",
    "curve",
    "explore",
    "feasible",
    "best-ratio",
    "compare",
    "protocol",
    "prove",
    "exists",
    "paper",
    "verify",
    "sweep",
    "hunt",
    "examples",
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_console_examples(page, cli, tmp_path, monkeypatch):
    """A block with a caption or a name is a file.

    A command must print what follows it, if anything does.
    """
    monkeypatch.chdir(tmp_path)
    ran = 0
    for language, caption, block in BLOCK.findall(page.read_text()):
        block = textwrap.dedent(block)
        if caption:
            Path(caption).write_text(block)
        for example in re.split(r"^\$ ", block, flags=re.M)[1:] if language == "console" else ():
            command, _, shown = example.partition("\n")
            status, out, err = cli(*shlex.split(command)[1:])
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert status in (0, 1) or shown.startswith("Undecided"), err
            assert doctest.OutputChecker().check_output(
                shown.strip() or "...", out.strip(), flags
            ), out
            ran += 1
    assert ran


@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("allocate", "--example", "street-fair", "--out", "result.json")
    examples = cli(command, "--help")[1].partition("example:\n")[2].splitlines()
    assert examples and f"\n{command}\n" in (ROOT / "docs/commands.rst").read_text()
    for example in examples:
        assert cli(*example.split()[1:])[0] == (
            "equitable-is-mms" in example or "nine.json" in example
        )


def test_version(cli):
    assert cli("--version")[:2] == (0, f"exactcake {exactcake.__version__}\n")
    assert f"version: {exactcake.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_manual_builds_without_warnings(tmp_path):
    command = [sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "docs", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_give_their_stored_output(path, tmp_path):
    import nbformat
    from nbclient import NotebookClient

    def texts(notebook):
        def text(output):
            return output.get("text") or output.get("data", {}).get("text/html", "")

        cells = (cell.outputs for cell in notebook.cells if cell.cell_type == "code")
        return ["".join(text(o) for o in outputs if o.get("name") != "stderr") for outputs in cells]

    notebook = nbformat.read(path, 4)
    stored = texts(notebook)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    assert texts(notebook) == stored and any(stored)
