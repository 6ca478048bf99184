"""AutoSegmenter. `finding` places the cuts; `changes` and `states` tell of them, and move none."""
