# Head-on collision of Misner's two black holes, in the close limit
# The slicing, grid, modes and end time follow from the data; `rwz check` prints them.
initial_data:
  kind: misner
  mu0: 1.2
output:
  directory: out/misner
