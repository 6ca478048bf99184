"""Vector instructions and tiles, for the compiled loops."""
