"""Planners' files in, records out."""
