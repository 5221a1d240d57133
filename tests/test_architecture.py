import ast
import subprocess
import sys
from pathlib import Path

import exactcake

LAYERS = [["display"], ["model"], ["files"], ["results", "proofs"],
          ["checker", "lp"], ["queries"], ["explicit"],
          ["questions"], ["rules", "analysis"], ["io", "plot"], ["experiments"], ["paper"],
          ["cli"]]  # fmt: skip
RANK = {package: rank for rank, row in enumerate(LAYERS) for package in row}


ROOT = Path(exactcake.__file__).parent


def nodes(kind):
    """Every such node in the source, with its package and file."""
    for path in ROOT.glob("*/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, kind):
                yield path.relative_to(ROOT).parts[0], path, node


def test_imports_run_one_way():
    seen = 0
    for package, path, node in nodes(ast.ImportFrom):
        for name in node.names if node.module.startswith("exactcake") else ():
            target = f"{node.module}.{name.name}".split(".")[1]
            assert target == package or RANK.get(target, -1) < RANK[package], (path, target)
            seen += 1
    assert seen > 100


def test_no_package_uses_the_underscored_members_of_another():
    def private(name):
        return name.startswith("_") and not name.startswith("__")

    own = {package: {"_replace", "_fields", "_asdict"} for package in RANK}  # NamedTuple's
    own["cli"].add("_SubParsersAction")  # argparse's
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


def test_the_tests_mirror_the_packages():
    folders = {path.parent.name for path in Path(__file__).parent.glob("*/test_*.py")}
    assert folders - {"released"} == set(RANK)


def test_every_public_name_resolves():
    assert all(getattr(exactcake, name).__doc__ for name in exactcake.__all__)
    assert not hasattr(exactcake, "nothing")


def test_a_small_run_imports_nothing_heavy():
    code = "from exactcake.cli import main; main(['allocate', '--example', 'jfk'])"
    code += "; import sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"sympy", "pulp", "numpy", "matplotlib", "openpyxl"} & set(done.stdout.split())
