"""Readers and writers of recordings, layouts and sample sheets."""
