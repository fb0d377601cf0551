# The quick configuration, and the defaults of every other. README.md in this folder explains each key.
version: 1
name: quick
seed: 0
mirror: null
sheet: {file: null, rate: null, channels: null, layout: null, signal: auto}
studies: [completion, channels, gestures, synergies]
alternatives: {subjects: 1, readings: [max_threshold], on_all: []}
false_draws: 10
datasets: {}

completion:
  subjects: [simulated/1, simulated/2, vastus-lateralis]
  methods: [nmf, parafac, cp_wopt, mean, linear, masked_parafac, masked_cp, auto]
  rank: 5
  movements: [open hand, power grip, pronation, wrist extension]
  samples: 1000
  scattered: [60, 90]
  stretch: [50]
  sweep: {ranks: [1, 2, 3, 5], subjects: 1}
  envelopes: {ranks: [2], subjects: 1}
  synthetic:
    sizes: [60x50x40]
    scattered: [60, 80]
    fibres_size: 60x50x40
    fibres: [30]
    draws: 2
    control_draws: 2
  gaps:
    subjects: [simulated/1]
    methods: [linear, low_rank, drawn, auto]
    clips: 1
    scattered: [30]
    packets: [10]
    channel: [25]
  accuracy:
    subjects: [simulated/1]
    methods: [cp_wopt, linear, drawn]
    scattered: [30]
  readings:
    noise: relative
    nmf_layout: stacked
    nmf_shift: false
    nmf_iterations: 100
    starts: 1
    synthetic_starts: 5
    synthetic_start: scaled
    optimiser: poblano
    scaling: tensor
    empty_rows: start
    columns: fibres
    stretch_channels: all
    parafac_mask: false
    score: model
    improvement: relative

channels:
  subjects: [vastus-lateralis]
  experiments: [simulation, faults, untouched, rebuilding, mending]
  detectors: [interpolation, rms, nmi, auto]
  control_detectors: [robust_z]
  rebuilders: [spline, cubic, planar, nearest, thin_plate, auto]
  seconds: 2
  snrs: [-20, -10, -5, 0, 5, 15]
  configurations: [scattered-1, contiguous-4, contiguous-8, scattered-8]
  placements: 4
  our_placements: 4
  faults: [noise, band_noise, mains, motion, weak, flat, dropout, clipping, bridged]
  mains: null
  labels: null
  leave_out: []
  readings:
    threshold: min
    borders: false
    band: null
    fault_count: printed
    rms_limits: array
    rms_high: min
    rms_with_self: true
    bins: 32
    nmi_statistics: all
    nmi_interactions: 0
    affine: false
    prd_over: truth

gestures:
  subjects: [simulated/1, simulated/2]
  features: [time, frequency, tensor, tensor_published, tensor_log, ours]
  movements: [power grip, open hand, wrist flexion, wrist extension]
  training: 5
  seconds: 3
  environments: [normal, water]
  cores: [5x5, 9x10]
  thresholds: [0.001]
  water: []
  full_task: 1
  sessions: {subjects: [simulated/1], methods: [time, ours], adapting: 2, late: 0}
  readings:
    segment: 128
    spacing: linear
    log: false
    power: false
    factors: orthogonal
    ablation: same
    gap: smallest
    normalise: false
    neighbours: 5
    kernel: rbf
    standardise: false
    standardise_rivals: false
    tuning: searched

synergies:
  subjects: [simulated/1]
  models: [tucker, parafac, constrained, constrained_hals, constrained_null, unshared, nmf, mean_activity, find_shared]
  pairs: [[ulnar deviation, radial deviation], [wrist extension, wrist flexion]]
  exercise: 2
  components: [2, 3]
  runs: 3
  shuffles: 3
  steadiness: [find_shared]
  planted: {noise: [10], overlaps: [50], draws: 2}
  readings:
    length: resample
    core: signed
    clipping: column
    update: toolbox
    repetition_mode: orthogonal
    restarts: 0
    shuffle_start: common
    smoothing: within
    centred: false
    consistency_scale: equal
    consistency_divisor: core
    unit_length: true
    pooled: false
    match: larger
