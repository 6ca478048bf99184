"""Which method the verdict is about."""

from typing import NamedTuple

from kcsr.harness._present.leaderboard.standings import Comparison, Standings
from kcsr.harness._present.tables.table import listed


class Focus(NamedTuple):
    method: str
    why: str  # a sentence or two
    is_flattered: bool = False  # it was picked by the very scores that are tested


def choose_focus(comparison: Comparison) -> Focus | None:
    """The method that is named, else the user's own, else the leader."""
    ranked = [name for half in comparison.leading for name in half.ranked]
    named, users = comparison.index.get("focus"), comparison.in_groups("user")
    if not ranked:
        return None
    if named in ranked:
        return Focus(named, f"{named} is the method that the configuration names.")

    own = [name for name in users if name in ranked]
    own = [name for name in own if not comparison.methods[name].get("variant_of")] or own
    development = [half for half in comparison.standings if half.split == "development"]
    if not own:
        first = next(half for half in comparison.leading if half.ranked)
        method, why = ranked[0], f"is the leader ({first.title})"
    elif len(own) == 1:
        method, why = own[0], "is your own method"
    elif method := _best(development, own):
        why = "is the best of your methods on the development half"
    else:
        method, why = _best(comparison.leading, own), "is the best of your methods"
    lost = [named] if named else [] if own else users
    # A choice that the development half alone would also have made owes nothing to test scores.
    candidates = own or ranked
    is_fair = comparison.leading[0].split == "test" and _best(development, candidates) == method
    why = (f"{listed(lost)} gave no result. " if lost else "") + f"{method} {why}."
    return Focus(method, why, len(set(candidates)) > 1 and not is_fair)


def _best(halves: list[Standings], methods: list[str]) -> str:
    """In the first task that any of them entered."""
    return next((name for half in halves for name in half.ranked if name in methods), "")
