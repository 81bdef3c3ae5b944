# Ringdown on compactified slices of constant mean curvature, which need no layer
background:
  slicing: custom
  define:
    R: 2*M/(1 - x)
    R_x: R^2/(2*M)
    J: R/(10*M) - 2*M^2/R^2       # the trace of the extrinsic curvature is 0.3/M
    lapse: sqrt(1 - 2*M/R + J^2)
  alpha: lapse
  beta: -J*lapse/R_x
  gamma: R_x/lapse
  r: R
grid: {inner: 0, outer: 1}        # the horizon and null infinity
initial_data: {kind: gaussian, center: 0.6, width: 0.05}
time: {end: 200}
output: {observers: [horizon, 12, infinity]}
