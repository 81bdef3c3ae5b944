# At second order, the tone of the (2, 2) mode makes the (4, 4) mode ring at twice its frequency.
modes:
  l: 2
  m: 2
initial_data:
  kind: quasinormal
  amplitude: 0.05
second_order: all
time:
  end: 150
output:
  directory: out/quadratic-mode
