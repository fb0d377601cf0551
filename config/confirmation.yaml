# The papers' methods and the controls, on people who played no part in the study. All that a verdict rests on is as in
# paper.yaml, and a test keeps it so. `make confirm` sets the results beside predictions.csv.
version: 1
name: confirmation
alternatives: {readings: []}
false_draws: 200

datasets:
  biopatrec:
    completion: {rank: 3}
  ninapro-db1:
    synergies:
      exercise: 1
      pairs: [[index flexion, index extension], [middle flexion, middle extension], [ring flexion, ring extension]]
      readings: {length: onset}

completion:
  subjects: [3dc/confirmation, biopatrec/confirmation]
  methods: [nmf, parafac, cp_wopt, mean]
  samples: 8000
  scattered: [60, 70, 80, 90, 95]
  stretch: [10, 20, 30, 40, 50]
  sweep: {subjects: 0}
  envelopes: {subjects: 0}
  synthetic: {sizes: [], fibres: []}
  gaps: {methods: []}
  accuracy: {methods: []}

channels:
  subjects: [flexemg/confirmation]
  experiments: [simulation, rebuilding]
  detectors: [interpolation, rms, nmi]
  rebuilders: [spline, cubic, planar, nearest]
  seconds: 10
  snrs: [-20, -15, -10, -5, 0, 5, 10, 15]
  configurations: [scattered-1, contiguous-2, contiguous-4, contiguous-8, scattered-2, scattered-4, scattered-8]
  placements: 30

gestures:
  subjects: [3dc/confirmation, biopatrec/confirmation]
  features: [time, frequency, tensor]
  environments: [normal]
  cores: [5x5, 9x10, 14x14, 20x19]
  thresholds: [0.0001, 0.001, 0.002]
  full_task: 0
  sessions: {methods: []}

synergies:
  subjects: [3dc/confirmation, myo-wrist/confirmation, ninapro-db1/confirmation]
  models: [tucker, parafac, constrained, constrained_null, unshared, nmf, mean_activity]
  pairs: [[ulnar deviation, radial deviation], [wrist extension, wrist flexion], [supination, pronation]]
  components: [2, 3, 4]
  runs: 10
  shuffles: 15
  steadiness: []
  planted: {noise: []}
