# Two bodies that exchange a massless scalar. scalar-force.frm has the Feynman rules.
fields: [phi]
couplings: [g, m1, m2]
worldlines:
  - {deflection: z1, mass: m1, potential: g m1 phi}
  - {deflection: z2, mass: m2, potential: g m2 phi}
