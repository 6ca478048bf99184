"""The families of generated recordings, each with how many files of examples it fills."""

from collections.abc import Callable

from training.signals import bodies, growth, levels, patterns
from training.signals.chance import Chance
from training.signals.recorder import Labelled

FAMILIES: dict[Callable[[Chance], Labelled], int] = {
    patterns.rhythms: 30,
    patterns.few_beats: 12,
    patterns.clear_rhythms: 12,
    patterns.crowds: 4,
    patterns.textures: 12,
    bodies.activities: 12,
    bodies.exercises: 6,
    bodies.movements: 6,
    levels.steps: 18,
    levels.incidents: 12,
    levels.delays: 6,
    levels.plants: 12,
    levels.strata: 6,
    levels.features: 6,
    levels.calm: 18,
    growth.trends: 12,
    growth.histories: 12,
}
# These get a share of their own in the last stage, beside the real recordings.
LATE_FAMILIES: dict[Callable[[Chance], Labelled], int] = {
    bodies.outings: 3,
    patterns.pulses: 2,
    patterns.machines: 1,
    patterns.marathons: 4,
    patterns.crowds: 4,
    levels.readouts: 4,
    levels.spectra: 1,
    levels.vigils: 2,
}
