* The Feynman rules of scalar-force.yaml. #include them after a file written with --numerators.
* A leg of a deflection gets the index mu. Den(k) is 1/k^2, and Gret stays as it is.
CFunctions Deflected, Den;
Symbols coupling, body, field, n, m;
Vector K;
Indices mu, nu1,...,nu40;
Set atEnd: nu1,...,nu40;

* Each deflection at a vertex gives i K, where K flows in with the scalar.
id Vert(coupling?, body?, Fld(phi, n?, K?), ?others) = Deflected(K, ?others);
repeat id Deflected(K?, Fld(field?, n?pos_, ?k), ?others) = i_*K(atEnd[n])*Deflected(K, ?others);
repeat id Deflected(K?, Fld(field?, n?neg_, ?k), ?others) = i_*K(mu)*Deflected(K, ?others);
id Deflected(K?) = 1;

id Num(Fld(phi, ?first), ?second) = 1;
id Num(Fld(field?, n?, ?k), Fld(field?, m?, ?l)) = d_(atEnd[n], atEnd[m]);

* The scalar is massless. A static line has no pole, and is even.
id Goff(phi, K?) = Den(K);
Normalize (0) Den;
.sort
