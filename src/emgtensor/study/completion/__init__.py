"""Akmal et al. (2019), doi:10.1109/ACCESS.2019.2931371: imputation of missing EMG by tensor completion."""
