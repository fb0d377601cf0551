# A few conditions on real recordings, for the regression test. Its accepted results are in results/reference/real.
version: 1
name: real
alternatives: {readings: []}

datasets:
  ninapro-db1:
    synergies: {exercise: 1, pairs: [[index flexion, index extension]], readings: {length: onset}}

completion:
  subjects: [3dc/2, biopatrec/1]
  methods: [nmf, parafac, cp_wopt, mean, linear, masked_cp]
  samples: 2000
  scattered: [60]
  stretch: []
  sweep: {subjects: 0}
  envelopes: {subjects: 0}
  synthetic: {sizes: [], fibres: []}
  gaps: {subjects: [3dc/2], methods: [auto], channel: []}
  accuracy: {subjects: [3dc/2], methods: [linear]}

channels:
  subjects: [flexemg/001-Session1]
  detectors: [interpolation, rms, auto]
  rebuilders: [spline]
  seconds: 3
  snrs: [0]
  configurations: [scattered-1]
  faults: [mains]

gestures:
  subjects: [3dc/2, biopatrec/1]
  features: [time, tensor_published, ours]
  full_task: 0
  sessions: {subjects: [myo-wrist/12548, myo-days/3], methods: [time, tensor, ours]}

synergies:
  subjects: [3dc/2, myo-wrist/10101, ninapro-db1/1]
  models: [tucker, constrained, nmf, find_shared]
  pairs: [[ulnar deviation, radial deviation]]
  components: [2]
  planted: {noise: []}
