"""The verdict's tables: against each rival, on each data set, and beside the method's variants."""

import math

import pandas as pd

from kcsr.harness._present.leaderboard import wording
from kcsr.harness._present.leaderboard.verdict import Verdict
from kcsr.harness._present.leaderboard.verdict_wording import TEST, remarks, sentences
from kcsr.harness._present.stored import Record
from kcsr.harness._present.tables.table import NONE, Column, Entry, Panel, Table, mark_best

DIFFERENCE = ["Difference", "95% interval"]


def tables_of(verdict: Verdict) -> list[Table]:
    tables = [against_rivals(verdict), on_sets(verdict)] if verdict.rivals else []
    return tables + ([beside_variants(verdict)] if verdict.variants else [])


def against_rivals(verdict: Verdict) -> Table:
    comparison, half = verdict.comparison, verdict.half
    means = half.scores("").entries
    rows = []
    for rival, row in verdict.against.to_dict("index").items():
        record, p = "{wins}/{ties}/{losses}".format(**row), (row["p"], row["p_holm"])
        test = [record, *map(wording.p_text, p), row["outcome"]]
        rows.append([comparison.name(rival), means[rival], *_difference(row), *test])
    header = ["Rival", "Covering", *DIFFERENCE, "W/T/L", "p", "Adjusted p", verdict.method]
    resampled = "data sets and the series within them" if half.datasets[1:] else "series"
    caption = (
        f"{' '.join(sentences(verdict))} The difference is {verdict.method}'s mean covering less "
        f"the rival's. Its interval resamples {resampled}, and is not corrected for the number of "
        f"rivals. W/T/L counts wins, ties and losses over the {half.voters}; p is from a {TEST}."
    )
    notes = remarks(comparison, [verdict]) + comparison.mark_notes([half], verdict.rivals)
    panel = Panel("", header, rows)
    return _table(verdict, "verdict", "against each rival", caption, panel, notes, verdict.against)


def on_sets(verdict: Verdict) -> Table:
    comparison, half, best = verdict.comparison, verdict.half, verdict.rivals[0]
    rows = []
    for dataset, row in verdict.on_sets.to_dict("index").items():
        means = half.scores("", dataset=dataset).entries
        both = means[verdict.method], comparison.name(row["other"]), means[row["other"]]
        differences = *_difference(row), signed(row["from_best_overall"])
        rows.append([dataset, str(row["n_series"]), *both, *differences])
    header = ["Data set", "Series", comparison.name(verdict.method), "Best rival", "Its covering"]
    caption = (
        f"Mean covering on the {half.split} half, beside that of the rival which is best on each "
        "data set; the interval resamples its series. Picking the best each time flatters the "
        f"rivals, so the last column is the difference from {best}, the best rival overall."
    )
    notes = comparison.mark_notes([half], [verdict.method, *verdict.on_sets["other"]])
    panel = Panel("", [*header, *DIFFERENCE, f"From {best}"], rows)
    return _table(verdict, "sets", "on each data set", caption, panel, notes, verdict.on_sets)


def beside_variants(verdict: Verdict) -> Table:
    comparison, half, method = verdict.comparison, verdict.half, verdict.method
    methods, halves = [method, *verdict.variants], comparison.tasks[half.count]

    def row(scores: Column) -> list[Entry]:
        return [scores.header, *mark_best(scores.entries.get(name, NONE) for name in methods)]

    data = verdict.differences(verdict.variants)
    texts = zip(DIFFERENCE, *map(_difference, data.to_dict("records")), strict=True)
    rows = [row(half.scores("Mean")), *([header, "", *own] for header, *own in texts)]
    rows += [row(half.scores(name, dataset=name)) for name in half.datasets]
    rows += [row(other.scores("Development§")) for other in halves[1:]]
    caption = (
        f"Mean covering on the {half.split} half. A difference is {method}'s less the column's."
    )
    caption = " ".join([caption, *wording.setting_notes(comparison, half, methods)])
    notes = comparison.mark_notes(halves, methods) + wording.development_notes(comparison)
    panel = Panel("", ["Covering", *map(comparison.name, methods)], rows)
    data = data.assign(covering_of_other=half.overall["covering"])
    return _table(verdict, "variants", "beside its variants", caption, panel, notes, data)


def signed(difference: float) -> str:
    return f"{difference:+z.3f}".replace("-", "−")


def _difference(row: Record) -> list[str]:
    ends = NONE if math.isnan(row["low"]) else f"{signed(row['low'])} to {signed(row['high'])}"
    return [signed(row["difference"]), ends]


def _table(
    verdict: Verdict,
    name: str,
    title: str,
    caption: str,
    panel: Panel,
    notes: list[str],
    data: pd.DataFrame,
) -> Table:
    half, data = verdict.half, data.reset_index().assign(split=verdict.half.split)
    data.insert(0, "method", verdict.method)
    title, notes = f"{verdict.method} {title}, {half.task}", list(dict.fromkeys(notes))
    return Table(f"{name}_{half.suffix}", title, caption, [panel], notes, data)
