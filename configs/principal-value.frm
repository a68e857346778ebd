Off statistics;
#define INCLUDED
#include integrand.frm
CFunctions PV, Odd;
Symbol f;
Vector p;
* Gret is an even principal value, and i times an odd delta function.
id Gret(f?, p?) = PV(f, p) + i_*Odd(f, p);
Normalize (0) PV;
Normalize Odd;
Print +s d1;
.end
