datasets: [levels]
methods: [Equal, NoChange, Halves]
compare_predicted_seconds: 5
