"""What the runs on one problem are held to, and the scores of an answer."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np

from kcsr._core import agreement
from kcsr._core.agreement import Overlaps
from kcsr._core.segments import change_points_from, equal_split
from kcsr.harness._run.problems import Problem, true_labels
from kcsr.harness._run.timeliness import timeliness
from kcsr.harness._store.records import Manifest, Run


@dataclass(frozen=True)
class Truth:
    n_samples: int
    change_points: list[int]
    labels: list[int]  # one for each segment
    annotations: list[list[int]]  # each annotator's change points
    states: list[int] | None  # of the first annotator's segments
    set_states: list[int] | None  # the same, in the numbers that a method learns
    margin: float

    @classmethod
    def of(
        cls, problem: Problem, manifest: Manifest, least_margin: int, with_states: bool
    ) -> "Truth":
        labels = true_labels(problem)
        n, points = len(labels), change_points_from(labels)
        sequence, is_single = manifest["sequences"][problem.indices[0]], len(problem.indices) == 1
        annotations = (is_single and sequence.get("annotations")) or [points.tolist()]
        return cls(
            n_samples=n,
            change_points=points.tolist(),
            labels=np.unique(labels[np.r_[0, points]], return_inverse=True)[1].tolist(),
            annotations=annotations,
            states=sequence.get("states") if with_states else None,
            set_states=sequence.get("set_states") if with_states else None,
            margin=agreement.default_margin(n) if annotations[1:] else max(least_margin, n / 100),
        )

    def scores(
        self, change_points: list[int], labels: list[int], states: list[int]
    ) -> dict[str, float]:
        """`labels` and `states` are those of the segments. Only AMI heeds the states."""
        found, true, *annotations = (
            np.array(points, dtype=int)
            for points in (change_points, self.change_points, *self.annotations)
        )
        table = Overlaps(true, found, self.n_samples).table(self.labels, labels)
        overlaps = [Overlaps(points, found, self.n_samples) for points in annotations]
        scores = {
            "acc": agreement.accuracy(table),
            "nmi": agreement.nmi(table),
            "f1": agreement.f1(annotations, found, self.margin),
            "covering": fmean(one.covering() for one in overlaps),
            "bidirectional_covering": fmean(one.bidirectional_covering() for one in overlaps),
            "hausdorff": agreement.hausdorff(true, found, self.n_samples),
        }
        if self.states is not None:
            numbered = np.unique(states, return_inverse=True)[1].tolist()
            scores["ami"] = agreement.ami(overlaps[0].table(self.states, numbered))
        return scores

    def alarm_scores(self, run: Run) -> dict[str, float]:
        """Of a method that watches. A run without a result has announced nothing."""
        announced = run.get("change_points", []), run.get("alarms", [])
        return timeliness(self.annotations, *announced, self.n_samples)

    def named_accuracy(self, change_points: list[int], states: list[int] | None) -> float:
        """The share of samples whose state has the right number. Nothing is matched up."""
        if states is None or self.set_states is None:
            return 0.0
        true = np.repeat(self.set_states, np.diff([0, *self.annotations[0], self.n_samples]))
        return float(
            np.mean(true == np.repeat(states, np.diff([0, *change_points, self.n_samples])))
        )


def answer_of(run: Run, problem: Problem, n_samples: int) -> tuple[list[int], ...]:
    """A run's change points, segment labels and states, or else those of ignoring the data."""
    if run["status"] == "ok":
        labels = run["segment_labels"]
        return run["change_points"], labels, run.get("segment_states", labels)
    n_segments = int(problem.n_segments) if run["count"] == "given" else 1
    labels = list(range(n_segments))
    return equal_split(n_samples, n_segments).tolist(), labels, labels
