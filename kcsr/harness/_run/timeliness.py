"""How soon a method that watches announces the true changes, and how often it errs."""

from bisect import bisect_left
from statistics import fmean, median

PER_SAMPLES = 10_000


def timeliness(
    annotations: list[list[int]], positions: list[int], alarms: list[int], n_samples: int
) -> dict[str, float]:
    """`alarms` has the samples taken when each of the positions was announced.

    As in the boundary F1, an alarm is right if it is so for any annotator; recall is their mean.
    """
    hits = [_delays(true, positions, alarms, n_samples) for true in annotations]
    n_right = len(set().union(*hits))
    precision = n_right / len(alarms) if alarms else 1.0
    recall = fmean(
        len(own) / len(true) if true else 1.0 for own, true in zip(hits, annotations, strict=True)
    )
    delays = [delay for own in hits for delay in own.values()]
    return {
        "f1_in_time": 2 * precision * recall / (precision + recall) if precision else 0.0,
        "false_alarms": PER_SAMPLES * (len(alarms) - n_right) / n_samples,
    } | ({"delay": median(delays)} if delays else {})


def _delays(
    true: list[int], positions: list[int], alarms: list[int], n_samples: int
) -> dict[int, int]:
    """By position, the delay of each alarm that was the first to announce a true change in time."""
    delays, announced = {}, set()
    for alarm, position in sorted(zip(alarms, positions, strict=True)):
        newest = bisect_left(true, alarm) - 1  # of the changes of which a sample was taken
        if newest < 0 or newest in announced or alarm == n_samples:
            continue
        # Else it is late news of the change before.
        if 2 * position > true[newest] + (true[newest - 1] if newest else 0):
            announced.add(newest)
            delays[position] = alarm - true[newest]
    return delays
