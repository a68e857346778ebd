# Two real scalars, and a complex one with its conjugate.
fields: [phi, sigma, [chi, chibar]]
couplings: [lambda, mu, g]
potential: lambda/4! phi^4 - mu/2 sigma phi^2 + g sigma chibar chi
