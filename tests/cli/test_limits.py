"""The command line at its limits: huge input, failed writes, Ctrl-C and closed pipes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from gmpy2 import mpq, mpz

from exactcake import InputError, example, save
from exactcake.cli import mms
from exactcake.model import limits


@pytest.mark.parametrize(
    "line",
    [
        "mms --example plateau --separation 1e999999999",
        "mms --example plateau --separation 1e-999999999",
        "mms --example plateau --separation 0 --parts 1e9",
        "mms --example plateau --separation 0 --parts 301 --method appendix-a",
        "mms --example plateau --separation 0 --parts 301 --lowest 2",
        "allocate --example plateau --rule approx-mms --epsilon 1e-5000",
        "allocate --example plateau --rule ordinal --separation 1e-12",
        "compare --example figure-1 --epsilon 1e-12",
        "feasible --example plateau --demands 0 --pieces 1000",
        "sweep --count 1e10",
    ],
)
def test_arguments_past_a_limit(refused, line):
    assert "limit" in refused(*line.split())


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        (None, "[" * 100_000),
        (None, "[" + "7" * (limits.DIGITS + 1) + "]"),
        (None, "[1e999999999]"),
        ("FILE_BYTES", "[1, 2, 3, 4, 5]"),
        ("SEGMENTS", "[1, 2, 3, 4, 5]"),
        ("NUMBERS", "[1, 2, 3, 4, 5]"),
        ("NUMBERS", "start,end,A\n0,1,1\n1,2,1\n"),
    ],
    ids=range(7),
)
def test_files_past_a_limit(refused, tmp_path, monkeypatch, limit, content):
    if limit:
        monkeypatch.setattr(limits, limit, 3)
    (tmp_path / "big").write_text(content)
    assert "limit" in refused("mms", tmp_path / "big", "--separation", 0)


@pytest.mark.parametrize("form", ["[{0}, 0, {1}]", "start,end,A\n0,1,{0}\n2,3,{1}\n"])
def test_long_numbers_go_in_and_out_whole(cli, cli_json, tmp_path, form):
    small = mpz(3) ** 20_000
    large = mpz(7) ** 11_400
    path = tmp_path / "long"
    path.write_text(form.format(small, large))
    words = "mms", path, "--separation", 2, "--parts", 2
    result = cli_json(*words)
    assert mpq(result["shares"][0]["share"]) == mpq(small * large, (small + large) ** 2)
    (tmp_path / "r.json").write_text(json.dumps(result))
    assert cli("check", path, tmp_path / "r.json")[0] == 0
    assert all(
        result["shares"][0]["share"] in cli(*words, form)[1] for form in ("--csv", "--exact")
    )


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "old.json").write_text("precious")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        save(example("plateau"), tmp_path / "old.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_the_instance_is_not_overwritten(refused, tmp_path):
    save(example("plateau"), tmp_path / "i.json")
    assert "input itself" in refused("mms", tmp_path / "i.json", "--out", tmp_path / "i.json")


def test_ctrl_c(cli, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(mms, "maximin_shares", interrupt)
    assert cli("mms", "--example", "plateau") == (130, "", "exactcake: interrupted\n")


@pytest.mark.parametrize("words", ["mms --example jfk", "--help"])
def test_a_closed_pipe(words):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "exactcake", *words.split()]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode in (0, 141) and done.stderr == b""


def test_every_limit_is_documented():
    page = (Path(__file__).parents[2] / "docs" / "limits.rst").read_text()
    for name, limit in vars(limits).items():
        if name.isupper() and not name.startswith("_"):
            assert f"{limit >> 20 if name.endswith('BYTES') else limit:,}" in page, name
