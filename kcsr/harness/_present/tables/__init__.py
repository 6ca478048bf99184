"""The tables. Kept light, since the Snakefile imports it."""

TABLE_NAMES = (
    "table1",
    "table2",
    "table2_further",
    "table3",
    "all_paper",
    "all_default",
    "comparison",
    "status",
)
