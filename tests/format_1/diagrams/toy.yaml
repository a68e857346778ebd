format: 1
diagrams:
  - name: d1
    factor: "1"
    couplings: g^2
    legs: [p1->2, p2->1]
    propagators: [1--2, 1--2]
    species: [sigma, chi]
    momenta: [-k1-p1, k1]
    interactions:
      - {couplings: g, fields: [sigma, chibar, chi], ends: [1, -2, 3]}
      - {couplings: g, fields: [sigma, chibar, chi], ends: [2, 4, -1]}
