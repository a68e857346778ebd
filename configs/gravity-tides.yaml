# Gravity with the leading electric tide of each body. --order c1=1 is linear in that of body 1.
fields: [h]
ranks: {h: 2}
couplings: [kappa, m1, m2, c1, c2]
define:
  g(m,n): eta(m,n) + kappa h(m,n)
  Lower(a,m,n): (d(m, g(a,n)) + d(n, g(a,m)) - d(a, g(m,n)))/2
  Gamma(a,m,n): inverse(g,a,b) Lower(b,m,n)
  R(m,a,n,b): d(n, Lower(m,a,b)) - d(b, Lower(m,a,n)) + Lower(r,m,b) Gamma(r,a,n) - Lower(r,m,n) Gamma(r,a,b)
  E(m,n): R(m,a,n,b) u(a) u(b)
  Mixed(m,n): inverse(g,m,a) E(a,n)
  Tide: Mixed(m,n) Mixed(n,m) (-g(m,n) u(m) u(n))^(-3/2)
lagrangian: 2/kappa^2 sqrtdet(g) inverse(g,m,n) (Gamma(a,m,b) Gamma(b,n,a) - Gamma(a,m,n) Gamma(b,a,b))
propagators:
  h(m,n,r,s): (eta(m,r) eta(n,s) + eta(m,s) eta(n,r))/2 - eta(m,n) eta(r,s)/(D - 2)
worldlines:
  - deflection: z1
    mass: m1
    lagrangian: m1/2 g(m,n) u(m) u(n) + c1 Tide
  - deflection: z2
    mass: m2
    lagrangian: m2/2 g(m,n) u(m) u(n) + c2 Tide
in_formulas: {kappa^2: 32 pi G}
