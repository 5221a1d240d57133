import shutil
import subprocess

import pytest

from tests.display.commands import COMMANDS, write_files

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext",
)


def typeset(folder, body):
    """Compile in a plain article, and return the text that is on the pages."""
    (folder / "out.tex").write_text(
        f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "out.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-2000:]
    return subprocess.check_output(["pdftotext", "-layout", "out.pdf", "-"], cwd=folder, text=True)


def test_every_command_compiles_and_fits(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_files(tmp_path)
    exact = [
        "curve --example street-fair --formula",
        "allocate --example jfk --exact",
        "mms --example street-fair --exact",
    ]
    outputs = [cli(*command.split(), "--latex") for command in COMMANDS + exact]
    assert all(status in (0, 1) for status, _, _ in outputs)
    text = " ".join(typeset(tmp_path, "".join(out for _, out, _ in outputs)).split())
    from exactcake.paper.claims import NUMBERED

    assert all(f" {id} holds " in text for id in NUMBERED)
    assert "Stall number 12 12 " in text  # the last row of the long partitions
    assert "Rule mms on a pie" in text and "Left to nobody" in text and "[U+5C71]" in text
