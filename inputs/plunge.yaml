# A point mass whirls from the innermost stable orbit through the horizon, which then rings
# The run ends by itself once the ringdown has faded.
source:
  kind: plunge
  radius: 6
  energy: 0.9428            # per unit mass
  angular_momentum: 3.46    # per unit mass
modes:
  l: {min: 2, max: 4}
  m: all
output:
  directory: out/plunge
