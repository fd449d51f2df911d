"""Readers of roads files and downloads. They run in a process of their own."""
