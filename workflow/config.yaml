# The defaults. Override them in kcsr.yaml, with --configfile FILE or with --config KEY=VALUE.

datasets: null # a list of names, or of the halves `development` and `test`; null is all
methods: null
protocols: [paper, default]
seeds: [0, 1, 2, 3, 4] # `compare` takes the first, and the `default` protocol

# Unless `seeds` is changed, the `paper` protocol also runs the seeds below these numbers, for the
# verdicts alone. The rule: a cell of the paper whose five seeds spread by over 0.02 gets what fits
# in 15 s more, up to 100.
more_seeds:
  circles: { KCSR: 95, SKCSR: 80, TSC: 15 }
  weizmann: { KCSR: 15, SKCSR: 10, MKCSR: 15, TSC: 10, AKS: 80 }
  gsc: { KCSR: 35, SKCSR: 100, TSC: 50, ACA: 35, AKS: 100 }

strict: false # missing data is an error
budget: { memory_mb: 3500, seconds: 300 } # for each run
# The time limit of each run of `compare`, whether its method predicts its time or not.
compare_seconds: null # null is 60, or `budget.seconds` if you changed that
reuse: true # `compare` takes published runs while they hold; with `all` (--reuse) every benchmark
rerun: false # take no run from the cache (--rerun)
gap: true # score the objective and its gap to the optimum, which takes n² time
growth_seconds: 1.0 # Table 1 doubles n until the repeats of a run take about this long
tolerance: 0.02 # the least difference in ACC, NMI or covering that fails `verify`

data: {} # options of a data set, or a new one from local files or torchvision
estimators: {} # scikit-learn clusterers and ruptures estimators as further methods
commands: {} # programs in any language as further methods
variants: {} # methods with some parameters fixed, as further methods
focus: null # whom the verdict is about; null is your own method, or else the leader

# `tune` searches a slow method on only every so many series of each development set.
search_every: { CLaP: 4, ClaSS: 2 }
# For the paper's benchmark, `tune` tries these σ for every kernel method, as multiples of the median distance.
sigma_grid: [1.0, 0.6, 0.3, 0.1, 0.01, 2.0]

# Values of the `paper` protocol that are not searched: those of the authors' demos.
# Every method that minimises the paper's objective gets their σ and λ.
fixed:
  single:
    circles:
      Exact: &circles { sigma: 0.05, balance: 1.0e-6 }
      Fast: *circles
      KCSR-annealed: *circles
      SKCSR-annealed: *circles
      KCSR: { <<: *circles, step_size: 0.15 }
      SKCSR: { <<: *circles, batch_size: 250, n_epochs: 100, step_size: 0.01 }
    weizmann:
      Exact: &weizmann { sigma: 7.0, balance: 1.0e-3 }
      Fast: *weizmann
      KCSR-annealed: *weizmann
      SKCSR-annealed: *weizmann
      KCSR: { <<: *weizmann, step_size: 0.15 }
      SKCSR: { <<: *weizmann, batch_size: 300, n_epochs: 100, step_size: 0.015 }
    gsc:
      Exact: &gsc { sigma: 10.0, balance: 1.0e-2 }
      Fast: *gsc
      KCSR-annealed: *gsc
      SKCSR-annealed: *gsc
      KCSR: { <<: *gsc, step_size: 0.15 }
      SKCSR: { <<: *gsc, sigma: 8.5, batch_size: 500, n_epochs: 100, step_size: 0.01 }
    mnist:
      Exact: &mnist { sigma: 7.0, balance: 1.0e-6 }
      Fast: *mnist
      KCSR-annealed: *mnist
      SKCSR-annealed: *mnist
      KCSR: *mnist
      SKCSR: { <<: *mnist, batch_size: 1000, n_epochs: 100, step_size: 0.015 }
  joint:
    weizmann:
      Fast: &joined { sigma: 7.0, balance: 1.0e-5 }
      MKCSR-annealed: *joined
      MKCSR: { <<: *joined, batch_size: 450, n_epochs: 155, step_size: 0.01 }
