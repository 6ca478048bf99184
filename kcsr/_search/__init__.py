"""What the exact and the fast solver share: their arguments, the count, and a search among cuts."""
