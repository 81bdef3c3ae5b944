# A point mass falls from rest at infinity down the z axis, and radiates 0.0104 mu^2/M
source:
  kind: plunge
  radius: 150         # far enough for the start-up junk to pass before the burst
  energy: 1
  angular_momentum: 0
modes:
  l: {min: 2, max: 8}
output:
  directory: out/radial-infall
