"""Draw figures, and store each as PNG and PDF with an index of their captions."""

from collections.abc import Callable
from pathlib import Path

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from kcsr.harness._present.figures.style import SETTINGS, Drawing
from kcsr.harness._present.stored import Skip, without_folders
from kcsr.harness._store.files import atomic, write_json

Job = tuple[str, str, Callable[[], Drawing]]  # name, title and drawing function


def save_figures(jobs: list[Job], figures: Path, results: Path) -> None:
    """A figure that fails raises only once the others are stored."""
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
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGBA", size, pixels)
    with atomic(folder / f"{name}.png") as temporary:
        # A palette makes the file a third of the size.
        image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(temporary)
    figure.set_layout_engine(None)  # the PDF keeps the layout just computed
    with atomic(folder / f"{name}.pdf") as temporary:
        figure.savefig(temporary, metadata={"CreationDate": None})
