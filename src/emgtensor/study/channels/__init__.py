"""Farago and Chan (2023): bad channels in high-density grids."""
