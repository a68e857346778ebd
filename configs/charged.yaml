# One complex scalar with a quartic coupling.
fields: [[phi, phibar]]
couplings: [lambda]
potential: lambda/4 phibar^2 phi^2
