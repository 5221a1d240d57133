import ast
import subprocess
import sys
from pathlib import Path

import exactcake

LAYERS = [["model"], ["checker", "lp"], ["queries"], ["explicit"], ["rules"], ["io", "plot"],
          ["paper"], ["cli"]]  # fmt: skip
RANK = {package: rank for rank, row in enumerate(LAYERS) for package in row}


def test_imports_run_one_way():
    root, seen = Path(exactcake.__file__).parent, 0
    for path in root.glob("*/**/*.py"):
        package = path.relative_to(root).parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("exactcake."):
                target = node.module.split(".")[1]
                assert target == package or RANK[target] < RANK[package], (path, node.module)
                seen += 1
    assert seen > 100


def test_every_public_name_resolves():
    assert sorted(" ".join(exactcake._HOMES.values()).split()) == sorted(exactcake.__all__)
    assert all(getattr(exactcake, name).__doc__ for name in exactcake.__all__)
    assert not hasattr(exactcake, "nothing")


def test_a_small_run_imports_nothing_heavy():
    code = "from exactcake.cli import main; main(['allocate', '--example', 'jfk'])"
    code += "; import sys; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"sympy", "pulp", "numpy", "matplotlib", "openpyxl"} & set(done.stdout.split())
