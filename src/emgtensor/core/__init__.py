"""Recordings, sessions, layouts, units and errors, and the small helpers that every other package uses."""
