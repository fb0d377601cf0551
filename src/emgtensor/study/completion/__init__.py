"""Akmal et al. (2019): tensor completion of missing EMG."""
