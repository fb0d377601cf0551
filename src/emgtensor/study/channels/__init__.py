"""Farago and Chan (2023), doi:10.3390/s23104759: detecting and rebuilding bad channels in HD-sEMG grids."""
