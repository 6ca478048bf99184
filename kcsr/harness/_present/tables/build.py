"""All tables of the paper's run."""

from kcsr.harness._present.tables.all_methods import all_methods
from kcsr.harness._present.tables.beside_paper import table2, table2_further, table3
from kcsr.harness._present.tables.comparison import comparison
from kcsr.harness._present.tables.growth import table1
from kcsr.harness._present.tables.results import Results
from kcsr.harness._present.tables.status import status
from kcsr.harness._present.tables.table import Table


def build_tables(results: Results) -> list[Table]:
    return [
        table1(results),
        table2(results),
        table2_further(results),
        table3(results),
        all_methods(results, "paper"),
        all_methods(results, "default"),
        comparison(results),
        status(results),
    ]
