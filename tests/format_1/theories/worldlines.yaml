fields: [h]
couplings: [kappa, m1, m2]
potential: kappa/3! h^3 + kappa^2/4! h^4      # the bulk; it may be absent
worldlines:                                   # numbered from 1
  - deflection: z1
    mass: m1                                  # one of the couplings
    potential: kappa m1 h
  - deflection: z2
    mass: m2
    fields: [[a, abar]]                       # others that live on it, such as spin
    potential: kappa m2 h + kappa m2 h abar a + kappa^2/2 h^2
