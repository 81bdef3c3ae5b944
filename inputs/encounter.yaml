# A point mass flies past the hole, and is deflected by 252 degrees
# rwz chooses how far out it starts. Below an angular momentum of 4 it would be captured.
source:
  kind: encounter
  energy: 1              # per unit mass; or give `speed`, at infinity
  angular_momentum: 5    # per unit mass; or give `impact_parameter`, if the speed is above 0
modes:
  l: 2
output:
  directory: out/encounter
