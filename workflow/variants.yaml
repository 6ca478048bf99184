# The shipped variants. Yours go under `variants` in kcsr.yaml, in the same form.
PELT-AR: { method: PELT, parameters: { cost: ar } }
