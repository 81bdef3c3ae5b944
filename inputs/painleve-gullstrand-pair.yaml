# Two Painlevé-Gullstrand black holes in the close limit, on flat slices that enter the horizon
initial_data:
  kind: painleve-gullstrand-pair
  separation: 1.0
  mass_ratio: 1.0
output:
  directory: out/painleve-gullstrand-pair
