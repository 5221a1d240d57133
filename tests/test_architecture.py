"""The rules of docs/architecture.rst."""

import ast
import contextlib
import os
import re
import subprocess
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import pytest

import exactcake

# From the bottom up. A package may import only those before it.
LAYERS = ["display", "model", "results", "checker", "queries", "solvers", "rules", "io", "api"]
LAYERS += ["plot", "experiments", "paper", "cli"]
ROOT = Path(exactcake.__file__).parent
PUBLIC = {
    name.asname: node.module or name.name
    for node in ast.parse((ROOT / "__init__.pyi").read_text()).body
    if isinstance(node, ast.ImportFrom)
    for name in node.names
}
# These load a module whose name is not in their source: a command, and a user's own file.
LOADERS = {"cli/app.py", "api/functions.py"}
LOADING = {"import_module", "__import__", "spec_from_file_location", "run_module", "run_path"}


@cache
def sources():
    """Each module's and each stub's path within the package, with its syntax tree."""
    paths = sorted([*ROOT.glob("*/**/*.py"), *ROOT.glob("*/**/*.pyi")])
    return {path.relative_to(ROOT): ast.parse(path.read_text()) for path in paths}


def nodes(kind):
    """Every such node in the source, with its package and file."""
    for path, tree in sources().items():
        for node in ast.walk(tree):
            if isinstance(node, kind):
                yield path.parts[0], path, node


def loads_by_name(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in LOADING


def imported_names(path, tree):
    """The full dotted name of all that a module imports, in any way and at any depth."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = ".".join(["exactcake", *path.parent.parts])
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{name.name}" for name in node.names)
        elif loads_by_name(node) and path.as_posix() not in LOADERS:
            yield "exactcake"  # It might load anything.


def upward_imports(path, tree):
    """What the module imports from above its own package. The bare package reaches everything."""
    allowed = {"__version__", *LAYERS[: LAYERS.index(path.parts[0]) + 1]}
    found = []
    for name in imported_names(path, tree):
        top, _, rest = name.partition(".")
        first = rest.partition(".")[0]
        if top == "exactcake" and PUBLIC.get(first, first).partition(".")[0] not in allowed:
            found.append(name)
    return found


def test_imports_run_one_way():
    assert {path.parts[0] for path in sources()} == set(LAYERS)
    for path, tree in sources().items():
        assert not upward_imports(path, tree), path


@pytest.mark.parametrize(
    "line",
    [
        "import exactcake.solvers.knife",
        "import exactcake.solvers.knife as knife",
        "import exactcake",
        "from exactcake import allocate",
        "from exactcake import load as read",
        "from exactcake import solvers",
        "from exactcake import *",
        "from exactcake.io.files import label",
        "from ..solvers import knife",
        "from .. import rules",
        "def late():\n    from exactcake.solvers.knife import knife",
        "if TYPE_CHECKING:\n    from exactcake.rules.rule import Rule",
        "importlib.import_module('exactcake.solvers.knife')",
        "__import__('exact' + 'cake.solvers')",
    ],
)
def test_every_form_of_import_is_seen(line):
    assert upward_imports(Path("checker/report.py"), ast.parse(line))


def test_the_checker_loads_only_what_is_trusted():
    modules = [
        ".".join(path.with_suffix("").parts) for path in sources() if path.parts[0] == "checker"
    ]
    code = "".join(f"import exactcake.{module}\n" for module in modules)
    code += "import sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = {name.split(".")[1] for name in done.stdout.split() if name.startswith("exactcake.")}
    assert loaded == {"display", "model", "results", "checker"}


def test_no_package_uses_the_underscored_members_of_another():
    def private(name):
        return name.startswith("_") and not name.startswith("__")

    own = {package: {"_replace", "_fields", "_asdict"} for package in LAYERS}  # NamedTuple's
    own["cli"] |= {"_SubParsersAction", "_action_groups"}  # argparse's
    own["experiments"].add("_exit")  # os's
    own["io"].add("_worksheet_path")  # openpyxl's
    for package, _, node in nodes(ast.FunctionDef | ast.Attribute | ast.Name):
        if isinstance(node, ast.FunctionDef):
            own[package].add(node.name)
        elif isinstance(node.ctx, ast.Store):
            own[package].add(getattr(node, "attr", None) or node.id)
    for package, path, node in nodes(ast.Attribute):
        assert not private(node.attr) or node.attr in own[package], (path, node.attr)
    for _, path, node in nodes(ast.ImportFrom):
        assert not any(private(name.name) for name in node.names), path


def test_the_manual_lists_the_layers_in_order():
    page = (Path(__file__).parents[1] / "docs" / "architecture.rst").read_text()
    assert re.findall(r"(?m)^   ``([a-z]+)``; ", page) == LAYERS[::-1]


def test_the_checker_imports_one_way_too():
    parts = ["certificates", "lemmas", "claims", "report", "proofs", "checks", "network"]
    for path, tree in sources().items():
        own = Path(path.parts[1]).stem
        if path.parts[0] == "checker" and own != "__init__":
            names = [name.split(".") for name in imported_names(path, tree)]
            used = {name[2] for name in names if name[:2] == ["exactcake", "checker"]}
            assert used <= set(parts[: parts.index(own) + 1]), path


def test_mypy_sees_a_misspelt_attribute_of_an_allocation(tmp_path):
    api = pytest.importorskip("mypy.api")
    code = "from exactcake import Allocation\ndef f(a: Allocation) -> object:\n"
    code += "    return a.portions, a.price, a.objective, a.opening, a.portoins\n"
    (tmp_path / "use.py").write_text(code)
    root = Path(__file__).parents[1]
    with contextlib.chdir(root):
        out, _, _ = api.run(
            [str(tmp_path / "use.py"), "--follow-imports=silent", f"--cache-dir={os.devnull}"]
        )
    assert '"portoins"' in out and "Found 1 error" in out


def test_the_tests_mirror_the_packages():
    folders = {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}
    assert folders - {"allowed", "network", "released"} == set(LAYERS)


def test_every_public_name_resolves():
    assert all(getattr(exactcake, name).__doc__ for name in exactcake.__all__)
    assert not hasattr(exactcake, "nothing")


def test_a_small_run_imports_nothing_heavy():
    code = "from exactcake.cli import main; main(['allocate', '--example', 'jfk'])"
    code += "; import sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"sympy", "pulp", "numpy", "matplotlib", "openpyxl"} & set(done.stdout.split())
