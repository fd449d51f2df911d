"""Roads: loading, snapping, travel times and street paths."""
