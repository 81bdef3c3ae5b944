# Price's t^-11 tail of l = 4, twenty orders of magnitude below the ringdown, in double-double.
modes:
  l: 4
initial_data:
  kind: gaussian
  center: 10
  width: 1
grid:
  cells: 1800
scheme:
  precision: double-double
time:
  end: 1600
output:
  directory: out/price-tail
  interval: 1
  observers: [10, infinity]
