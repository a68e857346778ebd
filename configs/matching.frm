Off statistics;
#define INCLUDED
#include amplitude.frm
Symbol M;
Vector p;
* At low energy, the heavy propagator is 1/M^2.
id Goff(sigma, p?) = 1/M^2;
Print;
.end
