# A Gaussian pulse makes the black hole ring; seen at the horizon, at r = 20 and at null infinity.
background:
  slicing: kerr-schild
modes:
  l: 2
  parity: [even, odd]
initial_data:
  kind: gaussian
  center: 10
  width: 1
time:
  end: 300
output:
  directory: out/ringdown
  observers: [horizon, 20, infinity]
