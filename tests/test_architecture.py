import ast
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
