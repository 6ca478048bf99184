"""The tables. Kept light, since the Snakefile imports it."""

BESIDE_PAPER = ("table2", "table2_further", "table3")
TABLE_NAMES = ("table1", *BESIDE_PAPER, "all_paper", "all_default", "comparison", "status")
