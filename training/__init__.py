"""Trains the network of AutoSegmenter; see docs/training.md."""
