# The two public data sets that the papers themselves used. docs/data.md says how to get them.
version: 1
name: original
false_draws: 200
studies: [channels, synergies]
alternatives: {subjects: 3, readings: [all]}

channels:
  subjects: [rojas-martinez]
  seconds: 10
  snrs: [-20, -15, -10, -5, 0, 5, 10, 15]
  configurations: [scattered-1, contiguous-2, contiguous-4, contiguous-8, scattered-2, scattered-4, scattered-8]
  placements: 30
  our_placements: 10
  leave_out: [triceps]

synergies:
  subjects: [ninapro-db1]
  pairs: [[ulnar deviation, radial deviation], [wrist extension, wrist flexion], [supination, pronation]]
  components: [2, 3, 4]
  runs: 10
  shuffles: 15
  planted: {noise: []}
  readings: {length: onset}
