# A point mass without smoothing gives the field at the particle, and Detweiler's redshift
# `rwz report` prints U1 = -0.1291223. The fluxes at infinity would need a later end.
source:
  kind: circular
  radius: 10
  profile: sharp
  switch_on: 100
time:
  end: 400
output:
  directory: out/redshift
  interval: 4
