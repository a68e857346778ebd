# The 35 ancillary tables of Guo et al., The Diagrammar of Quantum Magnusian.
format: 1
tables:
  - {basis: color, vertices: 2-5}
  - {basis: color, vertices: 6, loops: 4}
  - {basis: color, vertices: 7, loops: 2}
  - {basis: bw, cuts: false, vertices: 2-5}
  - {basis: bw, cuts: false, vertices: 6, loops: 4}
  - {basis: bw, cuts: false, vertices: 7, loops: 2}
