"""ω: the contraction rules, the Murua formulas, the closed form and the change of basis."""
