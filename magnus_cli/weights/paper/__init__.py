"""The rules of Guo et al., *The Diagrammar of Quantum Magnusian*, each for one graph.

| Section  | Subject                                             | Module                 |
| -------- | --------------------------------------------------- | ---------------------- |
| 2.4      | Fuzzy propagators and banana loops                  | `fuzzy_propagators.py` |
| 2.5      | Colour parity, and the other reasons for ω = 0      | `selection_rules.py`   |
| 3        | The function e                                      | `function_e.py`        |
| 3.1, 3.2 | The Murua formulas                                  | `murua.py`             |
| 3.1, 3.2 | The edge-contraction rules                          | `contraction_rules.py` |
| 3.3      | Directed completion, and the change of basis        | `change_of_basis.py`   |

In the examples, `Graph(basis, V, red or retarded edges, blue or cut edges)` counts its vertices
from 0, and the edge (u, v) is u->v.
"""
