"""The comparison's outcome in a few sentences, and the summary for the terminal."""

from kcsr.harness._present.leaderboard import tables, wording
from kcsr.harness._present.leaderboard.standings import Standings
from kcsr.harness._present.leaderboard.statistics import DECIMALS, LEVEL
from kcsr.harness._present.leaderboard.stored import Comparison
from kcsr.harness._present.tables import markdown
from kcsr.harness._present.tables.table import from_columns
from kcsr.harness._present.tables.wording import listed, score_text


def findings(comparison: Comparison) -> list[str]:
    sentences = [_outcome(comparison, standings) for standings in comparison.tasks]
    sentences += wording.development_notes(comparison, list(comparison.methods))
    lost = [wording.lost_runs(standings) for standings in comparison.tasks]
    if methods := dict.fromkeys(method for runs in lost for method in runs["method"]):
        causes = sorted({status for runs in lost for status in runs["status"]})
        sentences.append(
            f"{listed(methods)} gave no result on some or all series ({', '.join(causes)}). "
            "Those count as zero."
        )
    return sentences + wording.absent_data_notes(comparison) or ["No method was run."]


def summary(comparison: Comparison) -> str:
    blocks = []
    for standings in comparison.tasks:
        columns = [
            tables.names_column(comparison, standings),
            *tables.covering_columns(standings, intervals=False),
            tables.time_column(standings),
        ]
        blocks += [f"## Mean covering, {standings.title}", markdown.grid(from_columns("", columns))]
    notes = [note for task in comparison.tasks for note in tables.mark_notes(comparison, task)]
    sentences = list(dict.fromkeys(findings(comparison) + notes))
    return "\n\n".join([*blocks, markdown.bullets(sentences)]) + "\n"


def _outcome(comparison: Comparison, standings: Standings) -> str:
    start = f"With the {standings.title},"
    if not standings.ranked:
        return f"{start} no method gave a result."
    means = standings.overall["covering"].round(DECIMALS)
    leaders = [name for name in standings.ranked if means[name] == means.max()]
    others = standings.ranked[len(leaders) :]
    verb = "tie at" if len(leaders) > 1 else "leads with" if others else "has"
    text = (
        f"{start} {listed(leaders)} {verb} a mean covering of {score_text(means.max())} on "
        f"{len(standings.series)} series."
    )
    if others:
        text += f" Next is {others[0]} with {score_text(means[others[0]])}"
        text += f"{_significance(standings, leaders[0], others[0])}."
    for name in others[1:]:
        if comparison.methods[name]["group"] == "user":
            place = 1 + (means > means[name]).sum()
            text += f" {name} is number {place} of {means.count()}, with {score_text(means[name])}."
    return text + _other_leaders(standings, leaders)


def _significance(standings: Standings, leader: str, rival: str) -> str:
    if not standings.is_testable:
        return "; these are too few series for a test"
    pair = standings.pairs.loc[rival, leader]
    verdict = "significant" if pair["p_holm"] <= LEVEL else "not significant"
    return (
        f", better on {pair['wins']:.0f} series and worse on {pair['losses']:.0f}; the difference "
        f"is {verdict} (adjusted p {tables.p_text(pair['p_holm'])})"
    )


def _other_leaders(standings: Standings, leaders: list[str]) -> str:
    """The data sets on which the overall leader is beaten."""
    text = ""
    for dataset, own in standings.by_dataset.items():
        means = own["covering"].fillna(0).round(3)
        if means[leaders].max() < means.max():
            text += f" On {dataset}, {means.idxmax()} is best ({score_text(means.max())})."
    return text
