"""Repairing a recording: finding its faults in time, and treating each by its kind."""
