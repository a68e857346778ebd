# Two black holes without spin, in de Donder gauge. kappa^2 = 32 pi G, so nPM is --order kappa=2n.
fields: [h]
ranks: {h: 2}
couplings: [kappa, m1, m2]
define:
  g(m,n): eta(m,n) + kappa h(m,n)
  Gamma(a,m,n): inverse(g,a,b) (d(m, g(b,n)) + d(n, g(b,m)) - d(b, g(m,n)))/2
lagrangian: 2/kappa^2 sqrtdet(g) inverse(g,m,n) (Gamma(a,m,b) Gamma(b,n,a) - Gamma(a,m,n) Gamma(b,a,b))
propagators:
  h(m,n,r,s): (eta(m,r) eta(n,s) + eta(m,s) eta(n,r))/2 - eta(m,n) eta(r,s)/(D - 2)
worldlines:
  - deflection: z1
    mass: m1
    lagrangian: m1/2 g(m,n) u(m) u(n)
  - deflection: z2
    mass: m2
    lagrangian: m2/2 g(m,n) u(m) u(n)
in_formulas: {kappa^2: 32 pi G}
