# A point mass arrives from afar, whirls around the hole and falls through the horizon
# The run ends by itself once the ringdown has faded. For a plunge from the innermost stable orbit,
# take radius 6, energy 0.94281 and angular_momentum 3.464.
source:
  kind: plunge
  radius: 80
  energy: 1                # per unit mass
  angular_momentum: 3.9    # per unit mass; from 4 on, the particle would be turned back
modes:
  l: {min: 2, max: 4}
  m: all
output:
  directory: out/plunge
