* The Feynman rules of the potential g phi psibar psi, for the loops in numerators.frm.
* The metric is mostly plus, and two gamma matrices anticommute to twice the metric.
Off statistics;
#define INCLUDED
#include numerators.frm
Symbols g, m, a, b, c;
Vector k;
CFunction Line;
Function Loop;

* An end stands for its spinor index. A fermion flows into the vertex where psi ends.
id Vert(1, Fld(psibar, a?, ?x), Fld(psi, b?, ?y), Fld(phi, ?z)) = g*Line(a, b);
id Num(Fld(psi, a?, k?), Fld(psibar, b?, ?x)) = Line(a, b, k);
id Num(Fld(phi, ?x), ?y) = 1;
repeat id Line(a?, b?, ?x)*Line(b?, c?, ?y) = Line(a, c, ?x, ?y);

id once Line(a?, a?, ?x) = Loop(?x);
repeat id Loop(k?, ?x) = (-i_*g_(1, k) + m*gi_(1))*Loop(?x);
id Loop = 1;
trace4, 1;
AntiBracket k1, p1, m;
Print;
.end
