datasets: [variance]
methods: [Jumps, Equal]
seeds: [0, 1]
growth_seconds: 0
