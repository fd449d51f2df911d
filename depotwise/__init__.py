"""Plan deliveries from several depots on real roads."""
