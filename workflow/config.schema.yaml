$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration; config.yaml explains each key.
type: object
additionalProperties: false
properties:
  datasets: { $ref: "#/$defs/names" }
  methods: { $ref: "#/$defs/names" }
  protocols: { type: array, minItems: 1, uniqueItems: true, items: { enum: [paper, default] } }
  seeds: { type: array, minItems: 1, uniqueItems: true, items: { type: integer, minimum: 0 } }
  more_seeds:
    type: object
    additionalProperties: { type: object, additionalProperties: { type: integer, minimum: 0 } }
  strict: { type: boolean }
  budget:
    type: object
    additionalProperties: false
    properties:
      memory_mb: { $ref: "#/$defs/positive" }
      seconds: { $ref: "#/$defs/positive" }
  compare_seconds: { type: [number, "null"], exclusiveMinimum: 0 }
  compare_predicted_seconds: { $ref: "#/$defs/positive" }
  reuse: { enum: [true, false, all] }
  rerun: { type: boolean }
  gap: { type: boolean }
  growth_seconds: { type: number, minimum: 0 }
  tolerance: { type: number, minimum: 0 }
  data:
    type: object
    propertyNames: { type: string }
    additionalProperties:
      type: object
      properties: { rules: { type: string }, benchmarks: { $ref: "#/$defs/benchmarks" } }
      dependentRequired: { rules: [path] }
  estimators:
    type: object
    propertyNames: { type: string }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [class]
      properties:
        class: { type: string, pattern: '^\w+(\.\w+)+$' }
        arguments: { type: object }
        grid: { type: object, additionalProperties: { type: array, minItems: 1 } }
  commands:
    type: object
    propertyNames: { type: string }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [run]
      properties:
        run: { type: array, minItems: 1, items: { type: [string, number] } }
        finds_count: { type: boolean }
        reads: { type: array, items: { type: string } }
        benchmarks: { $ref: "#/$defs/benchmarks" }
  variants:
    type: object
    propertyNames: { type: string }
    additionalProperties:
      type: object
      additionalProperties: false
      required: [method, parameters]
      properties:
        method: { type: string }
        parameters: { type: object, propertyNames: { not: { enum: [n_segments, seed] } } }
  focus: { type: [string, "null"] }
  search_every: { type: object, additionalProperties: { type: integer, minimum: 1 } }
  sigma_grid: { type: array, minItems: 1, items: { $ref: "#/$defs/positive" } }
  fixed:
    type: object
    additionalProperties: false
    properties:
      single: { $ref: "#/$defs/parameters" }
      joint: { $ref: "#/$defs/parameters" }
$defs:
  names: { type: [array, "null"], minItems: 1, items: { type: string } }
  benchmarks: { type: array, minItems: 1, items: { type: string } }
  positive: { type: number, exclusiveMinimum: 0 }
  parameters:
    description: data set, then method, then parameter
    type: object
    additionalProperties: { type: object, additionalProperties: { type: object } }
