"""Generated orders and depots for the sample days."""
