"""The command line: arguments, output and exit codes. No mathematics."""

from exactcake.cli.app import main

__all__ = ["main"]
