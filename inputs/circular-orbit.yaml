# A point mass on a circular orbit: strain and fluxes at infinity and into the horizon
# The grid and the end time follow from the radius; `rwz check` prints them.
source:
  kind: circular
  radius: 10
modes:
  l: {min: 2, max: 4}
  m: all              # each in the one parity that the orbit drives
output:
  directory: out/circular-orbit
  observers: [horizon, infinity]
