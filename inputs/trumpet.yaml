# Ringdown on the maximal trumpet slicing, whose slices end on the cylinder r = 3M/2
background:
  slicing: custom
  define:
    C: 3*sqrt(3)/4*M^2
    lapse: sqrt(1 - 2*M/x + C^2/x^4)
  alpha: lapse
  beta: lapse*C/x^2
  gamma: 1/lapse
  r: x
grid: {inner: 1.8, outer: 61.8, cells: 2400}
initial_data: {kind: gaussian, center: 10, width: 2}
time: {end: 200}
output: {observers: [horizon, 12, infinity]}
