# A scalar dipole rings down and leaves Price's tail: t^-5 at r = 20, and u^-3 at null infinity.
field: scalar
modes:
  l: 1
initial_data:
  kind: gaussian
  center: 10
  width: 2
  direction: outgoing
time:
  end: 1000
output:
  directory: out/scalar-tail
  observers: [horizon, 20, infinity]
