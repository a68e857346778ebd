"""Graphs, their symmetry factors σ and their weights ω.

| Where            | What                                                                  |
| ---------------- | --------------------------------------------------------------------- |
| `paper/`         | The paper's rules and nothing else, each for one graph                |
| `recursion.py`   | The order in which we apply its contraction rules to reach a value    |
| `formulas/`      | Our own formulas for ω, which are not in the paper                    |
| `arrays/`        | The paper's rules again, on all graphs of a topology at once          |
| `enumeration/`   | Listing and counting the graphs of a table                            |
| `graphs/`        | The graph itself, its canonical form, and σ                           |

A *mask* is a set as an integer, in which bit n stands for member n. A *bundle* is all edges
between the same two vertices.
"""
