"""The paper as a program: its results as claims to run, its adversaries to play, and sweeps."""

from exactcake.paper.duels import Refutation, play
from exactcake.paper.families import generate
from exactcake.paper.findings import Finding, Findings
from exactcake.paper.running import reproduce, verify
from exactcake.paper.sweeps import sweep

__all__ = ["Finding", "Findings", "Refutation", "generate", "play", "reproduce", "sweep", "verify"]
