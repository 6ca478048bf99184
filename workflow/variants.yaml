# The shipped variants. Yours go under `variants` in kcsr.yaml, in the same form.
