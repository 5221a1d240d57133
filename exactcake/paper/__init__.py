"""The paper as a program: its results as claims to run, its adversaries to play, and sweeps."""

from exactcake.experiments.families import generate as generate
from exactcake.paper.refutations import Refutation as Refutation
from exactcake.paper.refutations import play as play
from exactcake.paper.running import reproduce as reproduce
from exactcake.paper.running import verify as verify
from exactcake.paper.sweeping import sweep as sweep
from exactcake.results.findings import Finding as Finding
from exactcake.results.findings import Findings as Findings

__all__ = sorted(name for name, item in globals().items() if callable(item))
