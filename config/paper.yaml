# The papers' full grids on real recordings. Keys that are not here come from config.yaml.
version: 1
name: paper

completion:
  subjects: [3dc]
  samples: 8000
  scattered: [60, 70, 80, 90, 95]
  stretch: [10, 20, 30, 40, 50]
  sweep: {subjects: 3}
  synthetic:
    sizes: [60x50x40, 120x100x80, 180x150x120]
    scattered: [60, 70, 80, 90, 95]
    fibres_size: 120x100x80
    fibres: [10, 20, 30, 40, 50]
    draws: 10
    control_draws: 2
