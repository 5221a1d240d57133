"""Fixtures that run the command line in this process."""

import json

import pytest

from exactcake.cli import main


@pytest.fixture
def cli(capsys):
    """Run the command line; return the status, standard output and standard error."""

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def cli_json(cli):
    """Run a command that must succeed, with --json; return what it printed, parsed."""

    def run(*words):
        status, out, err = cli(*words, "--json")
        assert status == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def refused(cli):
    """Run a command that must be refused with one line; return that line."""

    def run(*words):
        status, out, err = cli(*words)
        assert (status, out, err.count("\n")) == (2, "", 1), (out, err)
        return err

    return run
