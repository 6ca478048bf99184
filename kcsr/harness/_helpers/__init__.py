"""What several methods need, and `kcsr.harness` makes public."""
