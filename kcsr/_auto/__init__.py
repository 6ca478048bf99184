"""AutoSegmenter: changes of level, trend or pattern, and the choice between them."""
