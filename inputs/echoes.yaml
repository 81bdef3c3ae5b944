# A small bump at r* = 60 M sends the ringdown back to the barrier, and echoes follow every 120 M.
potential:
  kind: poschl-teller
  height: 0.01
  center: 60
  width: 2
modes:
  l: 2
  parity: odd
time:
  end: 1500
output:
  directory: out/echoes
  observers: [horizon, infinity]
