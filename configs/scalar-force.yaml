# Two bodies that exchange a massless scalar. The order n in the force is --order g=2n.
fields: [phi]
couplings: [g, m1, m2]
lagrangian: -d(m, phi) d(m, phi)/2
worldlines:
  - deflection: z1
    mass: m1
    lagrangian: m1/2 u(m) u(m) - g m1 phi
  - deflection: z2
    mass: m2
    lagrangian: m2/2 u(m) u(m) - g m2 phi
