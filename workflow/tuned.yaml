# Written by the `tune` target: task, data set, method, and the best point of its grid.
# Under a data set's name, the true labels of its first sequence chose it, so scores that use it are
# an oracle's. Under `development`, that half of the comparison chose it, for all data sets.
given:
  development:
    AKS:
      choices: {n_landmarks: 256}
      covering: 0.6934
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
    BinarySegmentation:
      choices: {penalty: 4}
      covering: 0.5914
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
    ClaSP:
      choices: {distance: euclidean_distance}
      covering: 0.6335
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 2
    FLUSS:
      choices: {threshold: 0.9}
      covering: 0.5027
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 10
    SKCSR:
      choices: {batch_size: 512}
      covering: 0.6329
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
joint:
  weizmann:
    ACA:
      acc: 0.8128
      choices: {max_length: 0.01, sigma_factor: 0.6}
      infeasible: 0
      points: 36
    AKS:
      acc: 0.7901
      choices: {n_landmarks: 128, sigma_factor: 0.6}
      infeasible: 0
      points: 36
    BottomUp:
      acc: 0.7129
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    Exact:
      acc: 0.7742
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    GKS:
      acc: 0.7208
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    KCSR:
      acc: 0.9075
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    KCSR-annealed:
      acc: 1.0
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    KernelCPD:
      acc: 0.7742
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    SKCSR:
      acc: 0.9524
      choices: {batch_size: 128, sigma_factor: 1.0}
      infeasible: 0
      points: 36
    SKCSR-annealed:
      acc: 0.9662
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    SSC:
      acc: 0.5214
      choices: {sequential_weight: 5}
      infeasible: 0
      points: 6
    TSC:
      acc: 0.6589
      choices: {affinity: squared_norms, sequential_weight: 5, shift: false}
      infeasible: 0
      points: 24
    Window:
      acc: 0.9625
      choices: {sigma_factor: 0.6, span: 1.0}
      infeasible: 0
      points: 18
live:
  development:
    ADWIN:
      choices: {clock: 32, delta: 1.0e-24}
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      live_score: 0.4556
      points: 12
    ClaSS:
      choices: {distance: euclidean_distance, warmup: 500}
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      live_score: 0.5096
      points: 4
    Clock:
      choices: {interval: 800}
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      live_score: 0.4946
      points: 6
    FOCuS:
      choices: {threshold: 200}
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      live_score: 0.4193
      points: 6
    PageHinkley:
      choices: {delta: 0.005, threshold: 200}
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      live_score: 0.4426
      points: 6
single:
  acceleration:
    ACA:
      choices: {}
      infeasible: 36
      points: 36
    AKS:
      acc: 0.9076
      choices: {n_landmarks: 128, sigma_factor: 2.0}
      infeasible: 0
      points: 36
    BottomUp:
      choices: {}
      infeasible: 6
      points: 6
    Exact:
      acc: 0.898
      choices: {sigma_factor: 2.0}
      infeasible: 0
      points: 6
    Fast:
      acc: 0.898
      choices: {sigma_factor: 2.0}
      infeasible: 0
      points: 6
    GKS:
      choices: {}
      infeasible: 6
      points: 6
    KCSR:
      choices: {}
      infeasible: 6
      points: 6
    KCSR-annealed:
      choices: {}
      infeasible: 6
      points: 6
    KernelCPD:
      choices: {}
      infeasible: 6
      points: 6
    SKCSR:
      acc: 0.722
      choices: {batch_size: 1024, sigma_factor: 2.0}
      infeasible: 0
      points: 36
    SKCSR-annealed:
      acc: 0.6837
      choices: {sigma_factor: 2.0}
      infeasible: 0
      points: 6
    SSC:
      choices: {}
      infeasible: 6
      points: 6
    TSC:
      choices: {}
      infeasible: 24
      points: 24
    Window:
      choices: {}
      infeasible: 18
      points: 18
  circles:
    ACA:
      acc: 0.9997
      choices: {max_length: 0.04, sigma_factor: 0.3}
      infeasible: 0
      points: 36
    AKS:
      acc: 1.0
      choices: {n_landmarks: 64, sigma_factor: 1.0}
      infeasible: 0
      points: 36
    BottomUp:
      acc: 0.9995
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    GKS:
      acc: 1.0
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    KernelCPD:
      acc: 1.0
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    SSC:
      acc: 0.2865
      choices: {sequential_weight: 10}
      infeasible: 0
      points: 6
    TSC:
      acc: 0.8616
      choices: {affinity: cosine, sequential_weight: 25, shift: true}
      infeasible: 0
      points: 24
    Window:
      acc: 1.0
      choices: {sigma_factor: 0.6, span: 0.5}
      infeasible: 0
      points: 18
  digits:
    ACA:
      acc: 1.0
      choices: {max_length: 0.06, sigma_factor: 0.6}
      infeasible: 0
      points: 36
    AKS:
      acc: 0.9994
      choices: {n_landmarks: 64, sigma_factor: 0.3}
      infeasible: 0
      points: 36
    BottomUp:
      acc: 0.9994
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    Exact:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    Fast:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    GKS:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    KCSR:
      acc: 0.9855
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    KCSR-annealed:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    KernelCPD:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    SKCSR:
      acc: 0.9967
      choices: {batch_size: 512, sigma_factor: 1.0}
      infeasible: 0
      points: 36
    SKCSR-annealed:
      acc: 0.9994
      choices: {sigma_factor: 0.3}
      infeasible: 0
      points: 6
    SSC:
      acc: 0.9961
      choices: {sequential_weight: 15}
      infeasible: 0
      points: 6
    TSC:
      acc: 1.0
      choices: {affinity: squared_norms, sequential_weight: 10, shift: true}
      infeasible: 0
      points: 24
    Window:
      acc: 1.0
      choices: {sigma_factor: 1.0, span: 0.5}
      infeasible: 0
      points: 18
  gsc:
    ACA:
      acc: 0.7339
      choices: {max_length: 0.06, sigma_factor: 1.0}
      infeasible: 6
      points: 36
    AKS:
      acc: 0.7216
      choices: {n_landmarks: 64, sigma_factor: 0.6}
      infeasible: 0
      points: 36
    BottomUp:
      acc: 0.755
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    GKS:
      acc: 0.6793
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    KernelCPD:
      acc: 0.6904
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    SSC:
      acc: 0.4766
      choices: {sequential_weight: 1}
      infeasible: 0
      points: 6
    TSC:
      acc: 0.657
      choices: {affinity: squared_norms, sequential_weight: 25, shift: true}
      infeasible: 0
      points: 24
    Window:
      acc: 0.7361
      choices: {sigma_factor: 0.3, span: 1.0}
      infeasible: 0
      points: 18
  mnist:
    ACA:
      choices: {}
      infeasible: 36
      points: 36
    AKS:
      acc: 1.0
      choices: {n_landmarks: 256, sigma_factor: 0.3}
      infeasible: 0
      points: 36
    BottomUp:
      choices: {}
      infeasible: 6
      points: 6
    GKS:
      choices: {}
      infeasible: 6
      points: 6
    KernelCPD:
      choices: {}
      infeasible: 6
      points: 6
    SSC:
      choices: {}
      infeasible: 6
      points: 6
    TSC:
      choices: {}
      infeasible: 24
      points: 24
    Window:
      choices: {}
      infeasible: 18
      points: 18
  weizmann:
    ACA:
      acc: 0.9929
      choices: {max_length: 0.08, sigma_factor: 1.0}
      infeasible: 0
      points: 36
    AKS:
      acc: 1.0
      choices: {n_landmarks: 64, sigma_factor: 1.0}
      infeasible: 0
      points: 36
    BottomUp:
      acc: 0.8702
      choices: {sigma_factor: 0.6}
      infeasible: 0
      points: 6
    GKS:
      acc: 0.796
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    KernelCPD:
      acc: 1.0
      choices: {sigma_factor: 1.0}
      infeasible: 0
      points: 6
    SSC:
      acc: 1.0
      choices: {sequential_weight: 25}
      infeasible: 0
      points: 6
    TSC:
      acc: 0.9929
      choices: {affinity: squared_norms, sequential_weight: 5, shift: false}
      infeasible: 0
      points: 24
    Window:
      acc: 0.9572
      choices: {sigma_factor: 1.0, span: 1.0}
      infeasible: 0
      points: 18
unknown:
  development:
    BinarySegmentation:
      choices: {penalty: 4}
      covering: 0.5218
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
    CLaP:
      choices: {distance: euclidean_distance}
      covering: 0.5214
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 2
    ChangeForest:
      choices: {alpha: 0.006, shortest_share: 0.04}
      covering: 0.5
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
    ClaSP:
      choices: {distance: euclidean_distance}
      covering: 0.5508
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 2
    FLUSS:
      choices: {threshold: 1}
      covering: 0.4419
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 10
    KernelPELT:
      choices: {penalty: 3}
      covering: 0.5802
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 4
    PELT:
      choices: {cost: l2, penalty: 4}
      covering: 0.5458
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 12
    PELT-AR:
      choices: {penalty: 2}
      covering: 0.515
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 6
    Skchange:
      choices: {penalty_scale: 4}
      covering: 0.4973
      datasets: [tssb, tcpd, mocap, rtt, hapt, gaze]
      infeasible: 0
      points: 4
