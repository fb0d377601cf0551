# A few conditions on real recordings, for the regression test. Its accepted results are in results/reference/real.
version: 1
name: real

completion:
  subjects: [3dc/2]
  methods: [nmf, parafac, cp_wopt, mean, linear]
  samples: 2000
  scattered: [60]
  stretch: []
  sweep: {subjects: 0}
  synthetic: {sizes: [], fibres: []}
