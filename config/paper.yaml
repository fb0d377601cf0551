# The papers' full grids on real recordings. Keys that are not here come from config.yaml.
version: 1
name: paper
alternatives:
  subjects: 3
  readings: [all]
  # Readings that change an outcome on the few subjects. docs/verdicts.md says which others belong here.
  on_all: [
    side_by_side, shifted, unscaled_start, one_start, restored, slices, tensor_difference,
    five_interactions, same_share, paper_band, upper_from_max, affine_spline,
    one_segment, log_maps, standardised, standardised_rivals, searched, largest_gap, other_models, nonnegative_factors,
  ]
false_draws: 200

datasets:
  biopatrec: # One below its number of channels, as for 3DC. At a higher rank NMF would copy its input.
    completion: {rank: 3}
  ninapro-db1: # The paper's own people and sensors, in the finger exercise.
    synergies:
      exercise: 1
      pairs: [[index flexion, index extension], [middle flexion, middle extension], [ring flexion, ring extension]]
      readings: {length: onset}

completion:
  subjects: [3dc, biopatrec]
  samples: 8000
  scattered: [60, 70, 80, 90, 95]
  stretch: [10, 20, 30, 40, 50]
  sweep: {subjects: 2}
  envelopes: {ranks: [1, 2, 3, 5], subjects: 10}
  synthetic:
    sizes: [60x50x40, 120x100x80, 180x150x120]
    scattered: [60, 70, 80, 90, 95]
    fibres_size: 120x100x80
    fibres: [10, 20, 30, 40, 50]
    draws: 10
    control_draws: 10
  gaps:
    subjects: [3dc, biopatrec, vastus-lateralis]
    methods: [cp_wopt, mean, linear, low_rank, drawn, auto]
    clips: 1
    scattered: [10, 30, 60, 90]
    packets: [10, 30]
  accuracy:
    subjects: [3dc/2, 3dc/6, 3dc/7, biopatrec/1, biopatrec/2, biopatrec/3]
    methods: [nmf, parafac, cp_wopt, mean, linear, ar, drawn]
    scattered: [10, 30, 60]

channels:
  subjects: [vastus-lateralis, flexemg]
  seconds: 10
  snrs: [-20, -15, -10, -5, 0, 5, 10, 15]
  configurations: [scattered-1, contiguous-2, contiguous-4, contiguous-8, scattered-2, scattered-4, scattered-8]
  placements: 30
  our_placements: 10

gestures:
  subjects: [3dc, biopatrec]
  cores: [5x5, 9x10, 14x14, 20x19]
  thresholds: [0.0001, 0.001, 0.002]
  water: [200]
  full_task: 10
  sessions: {subjects: [myo-days, myo-wrist], methods: [time, tensor, ours]}

synergies:
  subjects: [3dc, myo-wrist, ninapro-db1/1, ninapro-db1/2, ninapro-db1/3, ninapro-db1/4, ninapro-db1/7, ninapro-db1/8, ninapro-db1/9, ninapro-db1/10]
  pairs: [[ulnar deviation, radial deviation], [wrist extension, wrist flexion], [supination, pronation]]
  components: [2, 3, 4]
  runs: 10
  shuffles: 15
  steadiness: [find_shared, nmf_threshold]
  planted: {noise: [10, 30], overlaps: [0, 50, 100], draws: 20}
