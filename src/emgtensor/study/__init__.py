"""The reproducibility study: data sets, experiments, statistics, claims and figures. Not a public interface."""
