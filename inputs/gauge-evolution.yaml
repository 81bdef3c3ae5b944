# A pulse in the gauge of a prescribed lapse and shift, with slices for `rwz reconstruct`
#
# The densitised lapse with a given shift vector needs no data at the excision edge. Then:
#   rwz reconstruct out/gauge-evolution --time 10 --plane xz -o slice.h5
modes: {l: 2, parity: [even, odd]}
initial_data: {kind: gaussian, center: 10, width: 1.5, direction: ingoing}
gauge:
  lapse: densitised
  shift: vector
  prescribed: {a: 0.1*exp(-((x - 15)/2)^2)}
grid: {outer: 41.5, cells: 400}
time: {end: 20}
output: {observers: [horizon, 20], snapshot_interval: 10}
