# Head-on collision of two unequal black holes from rest, in the close limit
# Unequal masses bring in odd l, and with them a recoil.
initial_data:
  kind: brill-lindquist
  separation: 1.0
  mass_ratio: 0.5
output:
  directory: out/brill-lindquist
