"""Ways to cut a day into sub-problems."""
