#: IncDir configs
* From the current J in current.frm to the leading impulse of a scalar force, in four dimensions.
Off statistics;
#define INCLUDED
#include current.frm
#include scalar-force.frm
Print J;
.sort
Symbols pi, gamma, v;
Vector b;
Drop J;
Local impulse = -J;
* The two sources leave an integral over the plane of b = b1 - b2.
id Source(1, q1)*Source(2, -q1)*Den(q1)*q1(mu) = -i_*b(mu)/(2*pi*gamma*v*b.b);
Print;
.end
