# Grazing collision of two black holes with Bowen-York momenta, in the close limit
# With transverse_momentum: 0 the holes meet head-on along the z axis.
initial_data:
  kind: bowen-york
  separation: 0.8
  inward_momentum: 0.1
  transverse_momentum: 0.25
output:
  directory: out/bowen-york
