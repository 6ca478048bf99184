"""Generated recordings with known changes."""
