"""Draw every figure whose data and runs exist."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from kcsr.harness._plan.jobs import Folders
from kcsr.harness._present.figures import concepts, segmentations
from kcsr.harness._present.figures.convergence import convergence
from kcsr.harness._present.figures.save import Job, save_figures
from kcsr.harness._present.figures.scatter import accuracy_against_time, against_paper
from kcsr.harness._present.figures.style import Drawing
from kcsr.harness._present.tables.results import Results

# Name, title and drawing function, in the paper's order.
CONCEPTS = [
    ("indicator_matrix", "The indicator matrix", concepts.indicator_matrix),
    ("clustering_and_segmentation", "Clustering and segmentation", concepts.two_tasks),
    ("sigmoid", "The sigmoid", concepts.sigmoid),
    ("sum_of_sigmoids", "The sum of sigmoids", concepts.sum_of_sigmoids),
    ("cut_off_sum", "The cut-off sum", concepts.cut_off_sum),
]
FROM_RESULTS: list[tuple[str, str, Callable[[Results], Drawing]]] = [
    ("weizmann_frames", "Weizmann frames", partial(segmentations.frames, dataset="weizmann")),
    ("mnist_frames", "MNIST images", partial(segmentations.frames, dataset="mnist")),
    ("mmi_phases", "MMI phases", partial(segmentations.frames, dataset="mmi")),
    ("circles_2d", "Circles in 2-D", partial(segmentations.circles, in_order=False)),
    ("circles_3d", "Circles in 3-D", partial(segmentations.circles, in_order=True)),
    ("weizmann_segmentations", "Weizmann segmentations", segmentations.weizmann),
    ("audio", "Spoken digits", segmentations.audio),
    ("acceleration", "Acceleration", segmentations.acceleration),
    ("weizmann_joined", "Joined Weizmann subjects", partial(segmentations.weizmann, task="joint")),
    ("convergence", "Convergence of KCSR and SKCSR", convergence),
    ("accuracy_against_time", "Accuracy against time", accuracy_against_time),
    ("against_paper", "Ours against the paper's", against_paper),
]


def main(job: Folders) -> None:
    stored = Results(Path(job["results"]))
    jobs: list[Job] = [(name, title, partial(draw, stored)) for name, title, draw in FROM_RESULTS]
    save_figures([*CONCEPTS, *jobs], Path(job["figures"]), stored.folder)
