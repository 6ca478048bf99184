"""SupervisedSegmenter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kcsr._core.checks import Seed, draw_seed, is_sequence_list
from kcsr._core.estimator import Estimator
from kcsr._core.segments import labels_from
from kcsr._supervised import inputs, rules, trial
from kcsr._supervised.examples import draw_examples
from kcsr._supervised.features import Units, Windows
from kcsr._supervised.forests import Evidence, Forests
from kcsr._supervised.grammar import Grammar
from kcsr._supervised.scales import Scales
from kcsr._supervised.truth import Segments, accuracy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from sklearn.utils import Tags


class SupervisedSegmenter(Estimator):
    """Learns from a few labelled recordings to cut others, and name their states, in the same way.

    Parameters
    ----------
    random_state : int, RandomState, Generator or None
        Draws the examples and the trees.

    Attributes
    ----------
    classes_ : ndarray or None
        The names of the states, or None if only change points were given.
    covering_ : float
        The mean covering of the labelled recordings, when each is left out of the learning in
        turn. Of a single recording, each fifth is left out.
    auto_covering_ : float
        That of `AutoSegmenter`, on the same recordings.
    accuracy_ : float or None
        The share of their samples whose state was named right, when left out in the same way.
    cuts_from_ : str
        "labels", "auto" where Auto's cuts are about as good or better, or "both".
    n_features_in_ : int
        The number of channels.
    feature_names_in_ : ndarray of str
        Their names, if the first recording's columns are all named by strings.
    """

    _allows_nan = True

    def __init__(self, *, random_state: Seed = 0) -> None:
        self.random_state = random_state

    def fit(self, recordings: Any, labels: Any = None, *, change_points: Any = None) -> Self:
        """Learn from labelled recordings, and return the estimator.

        Parameters
        ----------
        recordings : array-like of shape (n_samples, n_features) or (n_samples,), or a list of them
            The samples in order of time. NaN marks a missing value.
        labels : array-like of shape (n_samples,), or a list with one for each recording
            Each sample's state. A name must mean the same in all recordings. None, NaN and ""
            mean that a sample is not labelled.
        change_points : list of int, or a list with one for each recording
            In place of `labels`: the first row of each segment but the first.
        """
        if (labels is None) == (change_points is None):
            raise ValueError("give either labels or change_points, and not both")
        given = change_points if labels is None else labels
        if is_sequence_list(recordings):
            named = {f"recording {index}": X for index, X in enumerate(recordings)}
            given = inputs.one_for_each(
                "change_points" if labels is None else "labels", given, len(named)
            )
        else:
            named, given = {"the recording": recordings}, [given]
        name, first = next(iter(named.items()))
        channels = inputs.channels_of(first)
        width = inputs.check_recording(first, name, None, None)[1].shape[1]
        checked = {
            name: inputs.check_recording(X, name, channels, width) for name, X in named.items()
        }
        lengths = {name: len(values) for name, (_, values) in checked.items()}
        if labels is None:
            truths, classes = inputs.truths_from_cuts(given, lengths), None
        else:
            truths, classes = inputs.truths_from_labels(given, lengths)

        self._learn(list(checked.values()), truths, 1 if classes is None else len(classes))
        self.classes_, self.n_features_in_, self._channels = classes, width, channels
        vars(self).pop("feature_names_in_", None)
        if channels:
            self.feature_names_in_ = np.array(channels, dtype=object)
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """Return each sample's state or, if only change points were given, its segment's number.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            A recording with the channels that were learnt. A table's are matched by name.
        """
        answer = self._answer(X)
        return answer.labels_ if self.classes_ is None else self.classes_[answer.states_]

    def fit_predict(self, X: Any, y: object = None, **options: ArrayLike | None) -> Any:
        """Call `fit`, and `predict` on the same recordings, which fills the gaps in their labels.

        Parameters
        ----------
        X, y, **options
            Passed on to `fit`. A list of recordings gives a list of answers.
        """
        self.fit(X, y, **options)
        return list(map(self.predict, X)) if is_sequence_list(X) else self.predict(X)

    def segments(self, X: ArrayLike) -> "DataFrame":  # type: ignore[override]
        """List the segments of a recording.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            As for `predict`.

        Returns
        -------
        pandas.DataFrame
            A row for each segment, with its `start`, its `end` (the row after its last), its
            `length`, its `first_time` and `last_time` if the input has times, its `state` if
            states were learnt, and a `confidence` from 0 to 1. Neighbours may share a state.
        """
        answer = self._answer(X)
        table = answer.segments()
        if self.classes_ is not None:
            table["state"] = self.classes_[answer.states_[table["start"]]]
        return table.assign(confidence=answer.confidences_)

    def plot(  # type: ignore[override]
        self,
        X: ArrayLike,
        truth: ArrayLike | None = None,
        *,
        ax: "Axes | Sequence[Axes] | np.ndarray | None" = None,
    ) -> Any:
        """Draw a recording with its segments, coloured by state, and return the axes.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features) or (n_samples,)
            As for `predict`. A pandas index becomes the x axis.
        truth : array-like, optional
            True change points or labels, drawn as dashed lines.
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure.
        """
        from pandas import factorize

        answer = self._answer(X)
        if truth is not None and np.shape(truth) == answer.labels_.shape:
            truth = factorize(np.asarray(truth, dtype=object))[0]  # NaN differs from itself
        return answer.plot(truth=truth, ax=ax)

    def __sklearn_tags__(self) -> "Tags":
        tags = super().__sklearn_tags__()
        tags.estimator_type = None  # it is no clusterer, and its samples are not independent
        return tags

    def _learn(
        self, recordings: list[tuple[Any, np.ndarray]], truths: list[Segments], n_states: int
    ) -> None:
        seed, arrays = draw_seed(self.random_state), [values for _, values in recordings]
        scales, units = Scales.of(truths, arrays), Units.of(arrays)
        windows = [Windows(values, units, scales) for values in arrays]
        examples = draw_examples(windows, truths, scales, seed)

        def grammar(truths: list[Segments]) -> Grammar | None:
            return Grammar.of(truths, n_states) if n_states > 1 else None

        cases = []
        for index, evidence in enumerate(
            trial.left_out_evidence(windows, examples, n_states, seed)
        ):
            (X, values), others = recordings[index], truths[:index] + truths[index + 1 :]
            auto = rules.ask_auto(X, None, seed)
            cases.append(rules.Case(values, scales, grammar(others), evidence, *auto))
        rule = trial.best_rule(cases, truths)
        self.covering_ = trial.mean_covering(rule, cases, truths)
        self.auto_covering_ = trial.mean_covering(rules.AUTO, cases, truths)
        rights = map(accuracy, truths, (rules.apply(rule, case) for case in cases))
        self.accuracy_ = float(np.mean(list(rights))) if n_states > 1 else None
        self.cuts_from_ = {0.0: "labels", 1.0: "auto"}.get(rule.auto_share, "both")
        self._seed, self._scales, self._units, self._rule = seed, scales, units, rule
        self._grammar = grammar(truths)
        # Auto's cuts without states need no forests.
        is_needed = rule != rules.AUTO or n_states > 1
        self._forests = Forests(examples, n_states, seed) if is_needed else None

    def _answer(self, X: Any) -> "Answer":
        if not hasattr(self, "classes_"):
            raise ValueError("this SupervisedSegmenter has learnt nothing: call fit first")
        if is_sequence_list(X):
            raise ValueError("X must be one recording; for several, call this on each")
        X, values = inputs.check_recording(X, "X", self._channels, self.n_features_in_)
        n_steps = self._scales.n_steps(len(values))
        evidence = Evidence(np.zeros(n_steps), np.ones((n_steps, 1)))
        if self._forests is not None:
            windows = Windows(values, self._units, self._scales)
            evidence = self._forests.evidence(windows, np.arange(n_steps))
        auto = rules.ask_auto(X, self._rule, self._seed)
        case = rules.Case(values, self._scales, self._grammar, evidence, *auto)
        found = rules.apply(self._rule, case)
        return Answer(
            X, found, rules.confidences(found, self._rule, case), self.classes_ is not None
        )


class Answer(Estimator):
    """One recording's segments, which make their table and picture as any estimator's do."""

    def __init__(self, X: Any, found: Segments, confidences: np.ndarray, is_named: bool) -> None:
        self.change_points_, self.confidences_ = found.edges[1:-1], confidences
        self.labels_ = labels_from(self.change_points_, found.edges[-1])
        self.states_ = found.states[self.labels_] if is_named else self.labels_
        self._remember(X)
