# Two charged black holes. A charge is kappa Q, so that --order kappa=2n is still nPM.
fields: [h, A]
ranks: {h: 2, A: 1}
couplings: [kappa, Q1, Q2, m1, m2]
define:
  g(m,n): eta(m,n) + kappa h(m,n)
  Gamma(a,m,n): inverse(g,a,b) (d(m, g(b,n)) + d(n, g(b,m)) - d(b, g(m,n)))/2
  F(m,n): inverse(g,m,a) (d(a, A(n)) - d(n, A(a)))
  Einstein: 2/kappa^2 inverse(g,m,n) (Gamma(a,m,b) Gamma(b,n,a) - Gamma(a,m,n) Gamma(b,a,b))
lagrangian: sqrtdet(g) (Einstein + F(m,n) F(n,m)/4)
propagators:
  h(m,n,r,s): (eta(m,r) eta(n,s) + eta(m,s) eta(n,r))/2 - eta(m,n) eta(r,s)/(D - 2)
worldlines:
  - deflection: z1
    mass: m1
    lagrangian: m1/2 g(m,n) u(m) u(n) + kappa Q1 A(m) u(m)
  - deflection: z2
    mass: m2
    lagrangian: m2/2 g(m,n) u(m) u(n) + kappa Q2 A(m) u(m)
in_formulas: {kappa^2: 32 pi G}
