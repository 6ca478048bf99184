"""The paper's experiments: prepared features, the count given, two protocols and five seeds."""

from kcsr.harness._plan.benchmark import Benchmark, Product, Task, Tuning
from kcsr.harness._plan.locations import WORKFLOW
from kcsr.harness._plan.plan import GROWTH
from kcsr.harness._present.tables import TABLE_NAMES

TABLES = tuple(f"results/tables/{n}.{kind}" for n in TABLE_NAMES for kind in ("csv", "md", "tex"))
FIGURES = ("figures/index.json",)
BESIDE_SCORES = (GROWTH, str(WORKFLOW / "paper_tables.csv"))

BENCHMARK = Benchmark(
    name="paper",
    tasks=(Task("single"), Task("joint", sequences="joint")),
    products=(
        Product("write_tables", ".tables", TABLES, BESIDE_SCORES, "tables"),
        Product("draw_figures", ".figures", FIGURES, seconds=20),
        Product("write_report", ".report", ("results/report.html",), TABLES + FIGURES, "all"),
    ),
    summary=".tables",
    folder="",
    data_target="data",
    verified=("acc", "nmi"),
    tuning=Tuning("paper", ("acc", "nmi"), is_oracle=True),
    takes_any_data=True,
)
