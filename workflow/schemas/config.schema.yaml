# `registry` is our own keyword: the value must name a method in that registry.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  subjects: {type: array, minItems: 1, items: {type: string}, description: "List data sets, or subjects such as 3dc/2."}
  percentages: {type: array, uniqueItems: true, items: {type: integer, minimum: 1, maximum: 99}}
  names: {type: array, uniqueItems: true, items: {type: string}}
  count: {type: integer, minimum: 1}
  size: {type: string, pattern: '^([2-9]|[1-9]\d+)(x([2-9]|[1-9]\d+)){2}$', description: Write a size as 60x50x40.}
type: object
additionalProperties: false
properties:
  version: {const: 1, description: This release reads version 1 of the config; upgrade emgtensor for a later one.}
  name:
    type: string
    pattern: '^(?!reference$)[A-Za-z0-9][\w.-]*$'
    description: It names a folder under results/; use letters, digits and dashes, and not 'reference'.
  seed: {type: integer, minimum: 0}
  mirror: {type: [string, "null"]}
  sheet:
    type: object
    description: "Write it as sheet: {file: my-sheet.csv}."
    additionalProperties: false
    properties:
      file: {type: [string, "null"]}
      rate: {type: [number, "null"], minimum: 1}
      channels: {type: [string, "null"], description: 'Write them as text, such as "1-8".'}
      layout: {type: [string, "null"]}
      signal: {enum: [auto, raw, envelope]}
  alternatives:
    type: object
    additionalProperties: false
    properties:
      subjects: {$ref: "#/$defs/count"}
      readings: {type: array, uniqueItems: true, items: {registry: readings}}
      on_all: {type: array, uniqueItems: true, items: {registry: readings, not: {const: all}}}
  false_draws: {$ref: "#/$defs/count"}
  datasets:
    type: object
    description: "Write it as datasets: {3dc: {gestures: {training: 4}}}."
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        completion: {$ref: "#/properties/completion"}
        channels: {$ref: "#/properties/channels"}
        gestures: {$ref: "#/properties/gestures"}
        synergies: {$ref: "#/properties/synergies"}
  studies: {type: array, minItems: 1, uniqueItems: true, items: {enum: [completion, channels, gestures, synergies]}}
  completion:
    type: object
    additionalProperties: false
    properties:
      subjects: {$ref: "#/$defs/subjects"}
      methods: {type: array, minItems: 1, uniqueItems: true, items: {registry: completion}}
      rank: {$ref: "#/$defs/count"}
      movements: {$ref: "#/$defs/names"}
      samples: {anyOf: [{type: integer, minimum: 80}, {const: all}], description: "Give 80 samples or more, or all."}
      scattered: {$ref: "#/$defs/percentages"}
      stretch: {$ref: "#/$defs/percentages"}
      sweep:
        type: object
        additionalProperties: false
        properties:
          ranks: {type: array, uniqueItems: true, items: {$ref: "#/$defs/count"}}
          subjects: {type: integer, minimum: 0}
      envelopes:
        type: object
        additionalProperties: false
        properties:
          ranks: {type: array, uniqueItems: true, items: {$ref: "#/$defs/count"}}
          subjects: {type: integer, minimum: 0}
      synthetic:
        type: object
        additionalProperties: false
        properties:
          sizes: {type: array, uniqueItems: true, items: {$ref: "#/$defs/size"}}
          scattered: {$ref: "#/$defs/percentages"}
          fibres_size: {$ref: "#/$defs/size"}
          fibres: {$ref: "#/$defs/percentages"}
          draws: {$ref: "#/$defs/count"}
          control_draws: {$ref: "#/$defs/count"}
      gaps:
        type: object
        additionalProperties: false
        properties:
          subjects: {$ref: "#/$defs/subjects"}
          methods: {type: array, uniqueItems: true, items: {registry: completion}}
          clips: {$ref: "#/$defs/count"}
          scattered: {$ref: "#/$defs/percentages"}
          packets: {$ref: "#/$defs/percentages"}
          channel: {$ref: "#/$defs/percentages"}
      accuracy:
        type: object
        additionalProperties: false
        properties:
          subjects: {$ref: "#/$defs/subjects"}
          methods: {type: array, uniqueItems: true, items: {registry: completion}}
          scattered: {$ref: "#/$defs/percentages"}
      readings:
        type: object
        additionalProperties: false
        properties:
          noise: {enum: [relative, absolute]}
          nmf_layout: {enum: [stacked, side_by_side, each]}
          nmf_shift: {type: boolean}
          starts: {$ref: "#/$defs/count"}
          synthetic_starts: {$ref: "#/$defs/count"}
          nmf_iterations: {$ref: "#/$defs/count"}
          improvement: {enum: [relative, difference]}
          synthetic_start: {enum: [scaled, normal]}
          optimiser: {enum: [poblano, no_restarts]}
          scaling: {enum: [tensor, channel]}
          empty_rows: {enum: [start, mean]}
          columns: {enum: [fibres, slices, first_half]}
          stretch_channels: {enum: [all, one]}
          parafac_mask: {type: boolean}
          score: {enum: [model, restored, tensor]}
  channels:
    type: object
    additionalProperties: false
    properties:
      subjects: {$ref: "#/$defs/subjects"}
      experiments: {type: array, uniqueItems: true, items: {enum: [simulation, faults, untouched, rebuilding, mending]}}
      detectors: {type: array, minItems: 1, uniqueItems: true, items: {registry: detectors}}
      control_detectors: {type: array, uniqueItems: true, items: {enum: [robust_z]}}
      rebuilders: {type: array, minItems: 1, uniqueItems: true, items: {registry: rebuilders}}
      seconds: {type: number, minimum: 1}
      snrs: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: -60, maximum: 60}}
      configurations:
        type: array
        uniqueItems: true
        items: {type: string, pattern: '^(contiguous|scattered)-[1-9]\d*$', description: Write one as contiguous-4 or scattered-2.}
      placements: {$ref: "#/$defs/count"}
      our_placements: {$ref: "#/$defs/count"}
      faults:
        type: array
        uniqueItems: true
        items: {enum: [noise, band_noise, mains, motion, weak, flat, dropout, clipping, bridged]}
      mains: {enum: [50, 60, null]}
      labels: {type: [string, "null"]}
      leave_out: {$ref: "#/$defs/names"}
      readings:
        type: object
        additionalProperties: false
        properties:
          threshold: {enum: [min, max]}
          borders: {type: boolean}
          band:
            type: [array, "null"]
            minItems: 2
            maxItems: 2
            items: {type: number, minimum: 1}
            description: "Write it as [10, 175], in Hz."
          fault_count: {enum: [printed, same_share]}
          nmi_statistics: {enum: [all, judged]}
          nmi_interactions: {type: integer, minimum: 0, maximum: 7}
          prd_over: {enum: [truth, estimate]}
          affine: {type: boolean}
          rms_limits: {enum: [array, channel]}
          rms_high: {enum: [max, min]}
          rms_with_self: {type: boolean}
          bins: {type: integer, minimum: 2, maximum: 256}
  gestures:
    type: object
    additionalProperties: false
    properties:
      subjects: {$ref: "#/$defs/subjects"}
      features:
        type: array
        minItems: 1
        uniqueItems: true
        items: {enum: [time, frequency, tensor, tensor_published, tensor_log, ours]}
      movements: {$ref: "#/$defs/names"}
      training: {type: integer, minimum: 2}
      seconds: {type: number, minimum: 0.2}
      environments: {enum: [[normal], [normal, water]]}
      cores:
        type: array
        minItems: 1
        items: {type: string, pattern: '^[1-9]\d?x[1-9]\d?$', description: Write a core as 14x13.}
      thresholds: {type: array, minItems: 1, items: {type: number, minimum: 0}}
      water:
        type: array
        uniqueItems: true
        items: {type: integer, minimum: 1, maximum: 1000, not: {const: 100}, description: Strength 100 is always run.}
      full_task: {type: integer, minimum: 0}
      sessions:
        type: object
        additionalProperties: false
        properties:
          subjects: {$ref: "#/$defs/subjects"}
          methods: {type: array, uniqueItems: true, items: {enum: [time, tensor, ours]}}
          adapting: {$ref: "#/$defs/count"}
          late: {type: number, minimum: 0}
      readings:
        type: object
        additionalProperties: false
        properties:
          segment: {type: integer, minimum: 16}
          spacing: {enum: [linear, log]}
          log: {type: boolean}
          power: {type: boolean}
          factors: {enum: [orthogonal, nonnegative]}
          ablation: {enum: [same, retuned]}
          gap: {enum: [smallest, largest]}
          normalise: {type: boolean}
          neighbours: {$ref: "#/$defs/count"}
          kernel: {enum: [rbf, linear]}
          standardise: {type: boolean}
          standardise_rivals: {type: boolean}
          tuning: {enum: [searched, published]}
  synergies:
    type: object
    additionalProperties: false
    properties:
      subjects: {$ref: "#/$defs/subjects"}
      models: {type: array, minItems: 1, uniqueItems: true, items: {registry: synergies}}
      pairs:
        type: array
        minItems: 1
        items: {type: array, minItems: 2, maxItems: 2, uniqueItems: true, items: {type: string}, description: Name two opposing movements.}
      exercise: {enum: [1, 2]}
      components: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 1, maximum: 10}}
      runs: {$ref: "#/$defs/count"}
      shuffles: {$ref: "#/$defs/count"}
      steadiness: {type: array, uniqueItems: true, items: {enum: [find_shared, nmf_threshold]}}
      planted:
        type: object
        additionalProperties: false
        properties:
          noise: {type: array, uniqueItems: true, items: {type: integer, minimum: 1, maximum: 300}}
          overlaps: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 0, maximum: 100}}
          draws: {$ref: "#/$defs/count"}
      readings:
        type: object
        additionalProperties: false
        properties:
          length: {enum: [resample, onset]}
          core: {enum: [nonnegative, signed]}
          clipping: {enum: [column, block]}
          update: {enum: [toolbox, pseudo-inverse, hals]}
          repetition_mode: {enum: [orthogonal, free]}
          shuffle_start: {enum: [common, new]}
          restarts: {type: integer, minimum: 0}
          smoothing: {enum: [across, within]}
          centred: {type: boolean}
          consistency_scale: {enum: [first, equal]}
          consistency_divisor: {enum: [core, rank]}
          unit_length: {type: boolean}
          pooled: {type: boolean}
          match: {enum: [larger, role]}
