# The model of Sec. 3.2: a light scalar phi, and a heavy one, sigma.
fields: [phi, sigma]
couplings: [lambda, mu]
potential: lambda/4! phi^4 - mu/2 sigma phi^2
