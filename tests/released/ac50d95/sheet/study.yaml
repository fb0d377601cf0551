# emgtensor study --config study.yaml
version: 1
sheet: {file: sheet.csv}
studies: [gestures, synergies]
