"""Which segments share a state."""
