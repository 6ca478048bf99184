"""What both solvers use: their arguments, the choice of the count, and a linear-time search."""
