"""Scenarios on disk: the versioned file, and the workspace that keeps them."""
