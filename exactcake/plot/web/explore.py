"""`explore`: a division to play with, in a notebook."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from exactcake.api.certifying import require_instance
from exactcake.model.axis import Length
from exactcake.model.constraints import given_options
from exactcake.model.errors import UsageError, missing_extra, quoted
from exactcake.model.instance import Instance, Lengths, Pins
from exactcake.model.support import Question, works
from exactcake.rules.catalogue import RULES, rules_with

if TYPE_CHECKING:
    from exactcake.plot.web.widget import Explorer


def explore(
    instance: Instance,
    rule: str = "mms",
    *,
    grid: Length | Literal[False] | None = None,
    closed: str | Iterable[object] | Literal[False] | None = None,
    unbroken: bool | None = None,
    shortest: Lengths | Literal[False] | None = None,
    longest: Lengths | Literal[False] | None = None,
    pin: Pins | Literal[False] | None = None,
    keep: object = None,
) -> "Explorer":
    """Return a notebook widget that shows the rule's allocation. It needs the extra ``explore``.

    It has a slider for the separation, and a choice of rule and shape. Drag a density, and the
    rule divides again. Drag a cut, and `assess` judges the new plan. Constraints override the
    instance's own, and ``False`` removes one, as in `Instance.replace`.

    Parameters
    ----------
    instance : Instance
        The agents and the setting to start from.
    rule : str
        The rule to start with: any of `allocate` that suits the instance and needs no epsilon.
    grid : length or "rows", optional
        The step on which pieces start and end. `Instance` describes the constraints.
    closed : str or list, optional
        The stretches that nobody can use.
    unbroken : bool, optional
        Whether no piece may pause over a closed stretch.
    shortest, longest : length, list or dict, optional
        The least and the greatest open length, for all agents or for each.
    pin : dict or str, optional
        For some agents, a stretch that her piece must contain.
    keep : path, result or dict, optional
        An earlier plan, to whose pieces the agents are pinned.

    Returns
    -------
    widget
        Its ``instance`` is the instance as it now stands. Its ``allocation`` is the rule's, or
        None once a cut has been moved; from then on its ``assessment`` has the pieces and the
        verdict. Both wait for the newest request.

    Raises
    ------
    InputError
        If the rule or a constraint does not suit the instance, or anywidget is missing.

    Examples
    --------
    >>> from exactcake import example
    >>> widget = explore(example("street-fair"), "balanced", grid=2)
    >>> widget.allocation.rule
    'balanced'
    >>> widget.close()
    """
    constraints = given_options(locals())
    require_instance(instance)
    if constraints:
        instance = instance.replace(**constraints)
    rules = _rules_for(instance)
    if rule not in rules:
        raise UsageError(f"rule must be one of {', '.join(rules)}, not {quoted(rule)}")
    try:
        import anywidget  # noqa: F401
    except ImportError:
        raise missing_extra("explore needs", "anywidget") from None
    from exactcake.plot.web.widget import Explorer

    return Explorer(instance, rule, rules)


def _rules_for(instance: Instance) -> list[str]:
    """List the rules that suit the instance, and need no epsilon."""
    return [
        name
        for name in RULES
        if works(instance.setting, Question("allocate", "rule", name))
        and name not in rules_with("epsilon")
    ]
