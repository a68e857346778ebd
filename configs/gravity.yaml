# Two black holes without spin. The order G^n, or nPM, is --order kappa=2n, and needs h^(n+1).
fields: [h]
couplings: [kappa, m1, m2]
potential: >
  kappa/3! h^3 + kappa^2/4! h^4 + kappa^3/5! h^5 + kappa^4/6! h^6 + kappa^5/7! h^7
  + kappa^6/8! h^8 + kappa^7/9! h^9 + kappa^8/10! h^10 + kappa^9/11! h^11 + kappa^10/12! h^12
worldlines:
  - {deflection: z1, mass: m1, potential: kappa m1 h}
  - {deflection: z2, mass: m2, potential: kappa m2 h}
