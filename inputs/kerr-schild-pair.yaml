# Two superposed Kerr-Schild black holes in the close limit, on slices that enter the horizon
initial_data:
  kind: kerr-schild-pair
  quadrupole: 0.25    # m1 z1^2 + m2 z2^2
  free_constant: 0.0
output:
  directory: out/kerr-schild-pair
