# Ringdown on the time-harmonic slicing of Cook and Scheel, in the areal radius
background:
  slicing: custom
  define:
    H: 2*M/x
    lapse: 1/sqrt((1 + H)*(1 + H^2))
  alpha: lapse
  beta: (lapse*H)^2
  gamma: 1/lapse
  r: x
initial_data: {kind: gaussian, center: 10, width: 2}
time: {end: 200}
output: {observers: [horizon, 12, infinity]}
