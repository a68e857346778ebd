# Every L: colour to V = 6, and BW without cuts to V = 8.
format: 1
tables:
  - {basis: color, vertices: 2-6}
  - {basis: bw, cuts: false, vertices: 2-8}
