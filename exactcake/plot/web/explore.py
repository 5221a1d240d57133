"""`explore`: a division to play with, in a notebook."""

from typing import TYPE_CHECKING

from exactcake.api.certifying import require_instance
from exactcake.model.errors import UsageError, missing_extra, quoted
from exactcake.model.instance import Instance
from exactcake.rules.catalogue import RULES, rules_with

if TYPE_CHECKING:
    from exactcake.plot.web.widget import Explorer


def explore(instance: Instance, rule: str = "mms") -> "Explorer":
    """Return a notebook widget that shows the rule's allocation. It needs the extra ``explore``.

    It has a slider for the separation, and a choice of rule and shape. Drag a density, and the
    rule divides again. Drag a cut, and `assess` judges the new plan.

    The widget's ``instance`` is the instance as it now stands. Its ``allocation`` is the rule's,
    or None once a cut has been moved; from then on its ``assessment`` has the pieces and the
    verdict. Both wait for the newest request.
    """
    require_instance(instance)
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
    has_grid = instance.setting.has_grid
    return [
        name
        for name, rule in RULES.items()
        if (rule.takes_grid if has_grid else not rule.needs_grid)
        and name not in rules_with("epsilon")
    ]
