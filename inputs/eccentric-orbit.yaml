# A point mass on an eccentric orbit: mean fluxes at infinity and into the horizon
source:
  kind: eccentric     # r = p M/(1 + e cos chi)
  p: 7.50478
  e: 0.188917
modes:
  l: {min: 2, max: 4}
  m: all
output:
  directory: out/eccentric-orbit
  observers: [horizon, infinity]
