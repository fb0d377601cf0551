# The synergies study of original.yaml, on the finger exercise of three Ninapro subjects.
version: 1
name: fingers
false_draws: 200
studies: [synergies]

synergies:
  subjects: [ninapro-db1/1, ninapro-db1/2, ninapro-db1/3]
  exercise: 1
  pairs: [[index flexion, index extension], [middle flexion, middle extension], [ring flexion, ring extension]]
  components: [2, 3, 4]
  runs: 10
  shuffles: 15
  planted: {noise: []}
  readings: {length: onset}
