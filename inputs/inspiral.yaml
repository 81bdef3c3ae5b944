# A small mass spirals in for 40 turns, plunges, and leaves a ringing hole that recoils
source:
  kind: inspiral
  mass: 1e-3    # it sets the pace of the inspiral
  radius: 7     # the waves are clean from here on
modes:
  l: {min: 2, max: 4}
output:
  directory: out/inspiral
