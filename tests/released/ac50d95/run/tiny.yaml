version: 1
name: tiny
studies: [completion]
completion:
  subjects: [simulated/1, simulated/2]
  methods: [nmf, linear]
  rank: 2
  samples: 80
  scattered: [60]
  stretch: []
  sweep: {subjects: 0}
  synthetic: {sizes: [], fibres: []}
  gaps: {methods: []}
  accuracy: {methods: []}
