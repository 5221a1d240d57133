"""Write the account of a reading as JSON."""

from exactcake.io.calendars import calendar_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.networks.network_json import network_to_json
from exactcake.results.accounts import Account
from exactcake.results.network_account import NetworkAccount


def account_to_json(account: Account) -> Json:
    """Every position and worth is a string that holds an exact fraction."""
    instance = account.instance
    return {
        "format": FORMAT,
        "kind": "account",
        "agents": list(instance.names),
        "shape": instance.shape,
        "span": list(map(str, instance.span)),
        "clock": instance.clock,
        "calendar": calendar_to_json(instance.calendar) if instance.calendar else None,
        "layout": account.layout,
        "columns": [use._asdict() for use in account.columns],
        "rows": [use._asdict() for use in account.rows],
        "notes": list(account.notes),
        "stretches": [
            {
                "start": str(piece.start),
                "end": str(piece.end),
                "worths": list(map(str, worths)),
                "listed": is_listed,
            }
            for piece, worths, is_listed in account.stretches()
        ],
    }


def network_account_to_json(account: NetworkAccount) -> Json:
    """The keys of the network's own JSON, with what was counted, left out and assumed."""
    data = network_to_json(account.network)
    del data["separation"]  # An account needs none, so this may not be the file's.
    return data | {
        "kind": "account",
        "counts": account.counts,
        "columns": [use._asdict() for use in account.columns],
        "rows": [use._asdict() for use in account.rows],
        "notes": list(account.notes),
    }
