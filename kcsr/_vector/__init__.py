"""Vector instructions, tiles and threads, for the compiled loops."""
