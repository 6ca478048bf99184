"""The verdict in words, and what its reader must bear in mind."""

import pandas as pd

from kcsr.harness._present.inference import votes_needed
from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.focus import choose_focus
from kcsr.harness._present.leaderboard.standings import Comparison
from kcsr.harness._present.leaderboard.verdict import BEATEN, BEATS, UNDECIDED, Verdict
from kcsr.harness._present.statistics import DECIMALS, LEVEL
from kcsr.harness._present.tables.table import listed, score

CLAUSES = {BEATS: "beats", BEATEN: "is beaten by", UNDECIDED: "is undecided against"}
TEST = "two-sided sign-flip test of the mean difference, with Holm's correction over these rivals"


def sentences(verdict: Verdict) -> tuple[str, str]:
    """Where the method stands, and what the test says of that."""
    half, method, rivals = verdict.half, verdict.method, verdict.rivals
    means = half.overall["covering"].round(DECIMALS)
    place = f"is number {1 + (means[rivals] > means[method]).sum()} of {1 + len(rivals)}"
    place += " (its variants apart)" * bool(verdict.variants)
    standing = (
        f"{half.opening} {method} {f'{place}, with' if rivals else 'has'} a mean covering of "
        f"{score(means[method])} over {half.votes}."
    )
    if not rivals:
        return standing, "It has no rival in this run."
    if not verdict.can_decide:
        whom = f"its {len(rivals)} rivals" if rivals[1:] else rivals[0]
        needed = f"{votes_needed(len(rivals))} {half.voters}"
        return standing, f"The test cannot decide between it and {whom}: that takes {needed}."
    outcomes = verdict.against["outcome"]
    clauses = [
        f"{words} {listed(names)}"
        for outcome, words in CLAUSES.items()
        if (names := list(outcomes.index[outcomes == outcome]))
    ]
    return standing, f"It {'; it '.join(clauses)}."


def remarks(comparison: Comparison, verdicts: list[Verdict]) -> list[str]:
    if not (focus := choose_focus(comparison)):
        return []
    halves, method = [one.half for one in verdicts], focus.method
    notes = [focus.why]
    if any(one.can_decide for one in verdicts):
        notes.append(
            f"A win or a loss is significant at the {LEVEL:.0%} level, over all of a task's rivals "
            "together. Undecided does not mean equal."
        )
    if focus.is_flattered:
        notes.append(
            f"{method} was picked by these same scores, which flatters it. For a fair verdict, "
            "name the method beforehand with “focus”."
        )
    if any(half.split == "development" for half in halves):
        notes.append("On the development half, the verdict is in-sample for what was tuned there.")
    notes += wording.incomplete_notes(pd.concat(half.runs for half in halves))
    notes += wording.absent_data_notes(comparison) + comparison.name_notes([method])
    notes += comparison.in_sample_notes(halves, [name for half in halves for name in half.ranked])
    own = list(dict.fromkeys([*comparison.family(method), *comparison.in_groups("user")]))
    notes += [note for half in halves for note in wording.setting_notes(comparison, half, own)]
    return list(dict.fromkeys(notes))


def in_words(comparison: Comparison, verdicts: list[Verdict]) -> list[str]:
    return [" ".join(sentences(one)) for one in verdicts] + remarks(comparison, verdicts)
