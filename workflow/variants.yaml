# The shipped variants. Yours go under `variants` in kcsr.yaml, in the same form.
ClaSP-shape: { method: ClaSP, parameters: { distance: znormed_euclidean_distance } }
PELT-AR: { method: PELT, parameters: { cost: ar } }
