"""Draw every figure whose data and runs exist."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from kcsr.harness._present.figures import concepts, frames, segmentations
from kcsr.harness._present.figures.convergence import convergence
from kcsr.harness._present.figures.speed import accuracy_against_time
from kcsr.harness._present.figures.style import SETTINGS, Drawing, Skip
from kcsr.harness._present.tables.paths import without_folders
from kcsr.harness._present.tables.results import Results
from kcsr.harness._store.files import atomic, write_json

# Name, title and drawing function, in the paper's order.
CONCEPTS = [
    ("indicator_matrix", "The indicator matrix", concepts.indicator_matrix),
    (
        "clustering_and_segmentation",
        "Clustering and segmentation",
        concepts.clustering_and_segmentation,
    ),
    ("sigmoid", "The sigmoid", concepts.sigmoid),
    ("sum_of_sigmoids", "The sum of sigmoids", concepts.sum_of_sigmoids),
    ("cut_off_sum", "The cut-off sum", concepts.cut_off_sum),
]
FROM_RESULTS = [
    ("weizmann_frames", "Weizmann frames", frames.weizmann_frames),
    ("mnist_frames", "MNIST images", frames.mnist_frames),
    ("mmi_phases", "MMI phases", frames.mmi_phases),
    ("circles_2d", "Circles in 2-D", segmentations.circles_2d),
    ("circles_3d", "Circles in 3-D", segmentations.circles_3d),
    ("weizmann_segmentations", "Weizmann segmentations", segmentations.weizmann),
    ("audio", "Spoken digits", segmentations.audio),
    ("acceleration", "Acceleration", segmentations.acceleration),
    ("weizmann_joined", "Joined Weizmann subjects", segmentations.weizmann_joined),
    ("convergence", "Convergence of KCSR and SKCSR", convergence),
    ("accuracy_against_time", "Accuracy against time", accuracy_against_time),
]


def draw_figures(results: Path, figures: Path) -> None:
    stored = Results(results)
    jobs: list[tuple[str, str, Callable[[], Drawing]]] = [
        *CONCEPTS,
        *((name, title, partial(draw, stored)) for name, title, draw in FROM_RESULTS),
    ]
    index, errors = [], {}
    for name, title, draw in jobs:
        caption = skipped = ""
        try:
            with matplotlib.style.context(["default", SETTINGS]):
                figure, caption = draw()
                _save(figure, figures, name)
        except Skip as reason:
            skipped = str(reason)
        except Exception as error:
            errors[name] = error
            skipped = without_folders(f"failed: {type(error).__name__}: {error}", results)
        if skipped:
            for suffix in ("pdf", "png"):
                (figures / f"{name}.{suffix}").unlink(missing_ok=True)
        index.append({"name": name, "title": title, "caption": caption, "skipped": skipped})
    write_json(figures / "index.json", {"figures": index})
    if errors:
        raise ExceptionGroup(f"Could not draw {', '.join(errors)}", list(errors.values()))


def _save(figure: Figure, folder: Path, name: str) -> None:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.frombytes("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    with atomic(folder / f"{name}.png") as temporary:
        # A palette makes the file a third of the size.
        image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(temporary)
    figure.set_layout_engine(None)  # the PDF keeps the layout just computed
    with atomic(folder / f"{name}.pdf") as temporary:
        figure.savefig(temporary, metadata={"CreationDate": None})
