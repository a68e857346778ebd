# Two point charges e Q1 and e Q2, in Feynman gauge. The order n in the force is --order e=2n.
fields: [A]
ranks: {A: 1}
couplings: [e, Q1, Q2, m1, m2]
define:
  F(m,n): d(m, A(n)) - d(n, A(m))
lagrangian: -F(m,n) F(m,n)/4
worldlines:
  - deflection: z1
    mass: m1
    lagrangian: m1/2 u(m) u(m) + e Q1 A(m) u(m)
  - deflection: z2
    mass: m2
    lagrangian: m2/2 u(m) u(m) + e Q2 A(m) u(m)
