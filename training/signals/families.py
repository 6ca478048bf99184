"""The families of generated recordings, each with how many files of examples it fills."""

from collections.abc import Callable

from training.signals import bodies, growth, levels, lookalikes, obvious, patterns
from training.signals.chance import Chance
from training.signals.recorder import Labelled

Families = dict[Callable[[Chance], Labelled], int]

USUAL: Families = {
    patterns.rhythms: 36,
    patterns.few_beats: 12,
    patterns.clear_rhythms: 12,
    patterns.crowds: 6,
    patterns.textures: 10,
    patterns.pulses: 4,
    patterns.machines: 3,
    patterns.marathons: 4,
    bodies.activities: 12,
    bodies.exercises: 6,
    bodies.movements: 6,
    bodies.outings: 6,
    levels.steps: 16,
    levels.incidents: 12,
    levels.delays: 8,
    levels.plants: 10,
    levels.strata: 5,
    levels.features: 3,
    levels.calm: 18,
    levels.readouts: 6,
    levels.spectra: 1,
    levels.vigils: 4,
    growth.trends: 12,
    growth.histories: 10,
    obvious.medleys: 24,
    obvious.throngs: 6,
    obvious.interruptions: 8,
    obvious.staircases: 4,
    obvious.flashes: 4,
    obvious.glimpses: 6,
    obvious.clockwork: 4,
    obvious.odd_cycles: 3,
    obvious.tallies: 5,
}
LOOKALIKES: Families = {
    lookalikes.drifts: 21,
    lookalikes.resting_beats: 4,
    lookalikes.switchings: 18,
    lookalikes.alternations: 8,
    lookalikes.dropouts: 6,
    lookalikes.beginnings: 8,
    lookalikes.resamplings: 7,
    lookalikes.bands: 6,
    lookalikes.arrivals: 7,
    lookalikes.gaps: 9,
    lookalikes.set_points: 4,
    lookalikes.short_logs: 7,
}
FAMILIES = USUAL | LOOKALIKES
