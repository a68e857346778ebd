"""Two diagrams, a bubble and a bubble with a tail, as other programs write them."""

LINES = [["1--2", "1--2"], ["2--1", "2--3", "3--2"]]

FOLDS = """* written for these tests
*--#[ d1:
*
    1/2
   *vx(s(-1),s(1),s(2))
   *vx(s(-2),s(1),s(2))
*
*--#] d1:
*--#[ d2:
    -1/2
   *vx(s(-1),s(-3),s(2))
*vx(s(1),s(3),s(6))
   *vx(s(-2),s(4),s(5))
*--#] d2:
"""

STATEMENTS = """
id d1 = (+1/2)*pol(s(-1,p1))*pol(s(-2,p1))*prop(s(1,2,k1))*prop(s(3,4,p1-k1))*
  node(s(-1,p1),s(1,-k1),s(3,-(p1-k1)))*node(s(-2,-p1),s(2,k1),s(4,p1-k1));
id d2 = (+1/2)*line(s(1,q),s(2,-q))*line(s(3,k1),s(4,-k1))*line(s(5,k1),s(6,-k1))*
  node(s(-1,p1),s(-3,p2),s(2,q))*node(s(1,q),s(3,k1),s(6,k1))*node(s(-2,q),s(4,k1),s(5,k1));
"""

MATHEMATICA = """{
(* first *) (1/2)*QGVertex[S[-1,p1],S[1,k],S[3,l]]*QGVertex[S[-2,p1],S[2,k],S[4,l]],
(1/2)*QGPropagator[S[1,q],S[2,q]]*QGVertex[S[-1,p1],S[-3,p2],S[2,q]]*
  QGVertex[S[1,q],S[3,k],S[6,l]]*QGVertex[S[-2,q],S[4,k],S[5,l]]
}"""

SUM = """F =
 +(1/2)*vrtx(s(-1),s(1),s(3))*vrtx(s(-2),s(2),s(4))
 -(1/2)*vrtx(s(-1),s(-3),s(2))*vrtx(s(1),s(3),s(6))*vrtx(s(-2),s(4),s(5));
"""

TAPIR = """{
diagram 1
pre_factor (+1)*1/2
number_propagators 2
external_leg q1|1|s
momentum p1|1,2|s,s
momentum p2|1,2|s,s
}
{
diagram 2
number_propagators 3
momentum p1|2,1|s,s
momentum p2|2,3|s,s
momentum p3|3,2|s,s
}
"""

FEYNARTS = """TopologyList[
 Topology[2][Propagator[Incoming][Vertex[1][1], Vertex[3][1]],
  Propagator[Loop[1]][Vertex[3][1], Vertex[3][2], Field[2]],
  Propagator[Loop[1]][Vertex[3][1], Vertex[3][2]],
  Propagator[Outgoing][Vertex[1][2], Vertex[3][2]]],
 Topology[Propagator[External][Vertex[1][7], Vertex[2, 1][1]],
  Propagator[Internal][Vertex[3][2], Vertex[2, 1][1]],
  Propagator[Loop[1]][Vertex[3][2], Vertex[3][3]],
  Propagator[Loop[1]][Vertex[3][3], Vertex[3][2]],
  Propagator[External][Vertex[1][8], Vertex[3][3]]]]
"""

YAML = "diagrams:\n- propagators: [1--2, [1, 2]]\n- propagators: [2--1, 2--3, 3 <-> 2]\n"
NICKEL = "# two diagrams\ne11|e|:0_1_1|0|\nee1-22-e-\n"

EVERY_STYLE = [FOLDS, STATEMENTS, MATHEMATICA, SUM, TAPIR, FEYNARTS, YAML]
