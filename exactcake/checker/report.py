"""The checker's verdict."""

from dataclasses import dataclass

from exactcake.display.notation import printable


@dataclass(frozen=True)
class Report:
    """True under `bool` if nothing is wrong. `reasons` says what is.

    `checked` lists what was re-derived, and `unchecked` any claim that only a search could prove.
    """

    reasons: tuple[str, ...]
    checked: tuple[str, ...]
    unchecked: tuple[str, ...]

    @property
    def valid(self) -> bool:
        """Whether every claim that was checked holds."""
        return not self.reasons

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.reasons:
            lines = ["NOT VALID", *(f"- {reason}" for reason in self.reasons)]
        else:
            lines = ["Valid.", *(f"Checked: {claim}." for claim in self.checked)]
            lines += [f"Not checked: {claim}." for claim in self.unchecked]
        return "\n".join(map(printable, lines))


class Audit:
    """Collects a report."""

    def __init__(self) -> None:
        self.reasons: list[str] = []
        self.checked: list[str] = []
        self.unchecked: list[str] = []

    def fail(self, reason: str) -> bool:
        """Record `reason`, and return False."""
        self.reasons.append(reason)
        return False

    def require(self, condition: object, reason: str) -> bool:
        """Record `reason` unless the condition holds, and return whether it does."""
        if not condition:
            return self.fail(reason)
        return True

    def report(self) -> Report:
        return Report(_distinct(self.reasons), _distinct(self.checked), _distinct(self.unchecked))


def _distinct(lines: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lines))
