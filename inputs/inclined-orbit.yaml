# An eccentric orbit that is tilted out of the equator, and so drives every m in both parities
source:
  kind: eccentric
  p: 10
  e: 0.3
  inclination: 45    # degrees, about the x axis
modes:
  l: [2, 3]
output:
  directory: out/inclined-orbit
