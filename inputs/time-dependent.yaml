# Ringdown in coordinates that oscillate in time and radius, with r ≠ x
#
# The metric -N dv² + 2 dv dR is pulled back by v = t + x + shift_v(t) bump(x) and
# R = x + shift_R(t) bump(x). At t = 0 the coordinates are Kerr-Schild's, and in the layer
# they stay so. A suffix _t or _x marks a partial derivative.
background:
  slicing: custom
  define:
    w: 0.3/M
    bump: exp(-((x - 10*M)/(4*M))^2)
    bump_x: -(x - 10*M)/(8*M^2)*bump
    shift_v: 0.5*M*(1 - cos(w*t))
    shift_R: 0.8*M*sin(w*t)^3
    v_t: 1 + 0.5*M*w*sin(w*t)*bump
    v_x: 1 + shift_v*bump_x
    R: x + shift_R*bump
    R_t: 2.4*M*w*sin(w*t)^2*cos(w*t)*bump
    R_x: 1 + shift_R*bump_x
    N: 1 - 2*M/R
    g_xx: v_x*(2*R_x - N*v_x)
    g_tx: v_t*(R_x - N*v_x) + v_x*R_t
  alpha: (v_t*R_x - v_x*R_t)/sqrt(g_xx)
  beta: g_tx/g_xx
  gamma: sqrt(g_xx)
  r: R
initial_data: {kind: gaussian, center: 10, width: 2}
time: {end: 200}
output: {observers: [horizon, 12, infinity]}
