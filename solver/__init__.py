"""Arrays in, routes out. Knows nothing of files or of latitude and longitude."""
