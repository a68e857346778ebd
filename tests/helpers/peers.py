"""Diagrams from FeynGraph, an outside generator."""

from fractions import Fraction
from pathlib import Path

import feyngraph

TOY = """[phi, phi, +]
[sigma, sigma, +]
[chi, chibar, +]
[phi, phi, phi, phi]
[sigma, phi, phi]
[chibar, chi, sigma]
"""
PHI3 = "[phi, phi, +]\n[phi, phi, phi]\n"
PHI34 = PHI3 + "[phi, phi, phi, phi]\n"


def feyngraph_diagrams(model, legs, loops):
    """Those without self-loops, as the entries of our YAML."""
    Path("model.qgraf").write_text(model)
    selector = feyngraph.DiagramSelector()
    selector.select_self_loops(0)
    found = feyngraph.generate_diagrams(
        legs, [], loops, feyngraph.Model.from_qgraf("model.qgraf"), selector
    )
    return [
        {
            "factor": str(Fraction(diagram.sign(), diagram.symmetry_factor())),
            "legs": [f"p{n}->{leg.vertex().id()}" for n, leg in enumerate(diagram.incoming(), 1)],
            "propagators": [[p.vertex(0).id(), p.vertex(1).id()] for p in diagram.propagators()],
            # FeynGraph names the particle that flows into the second vertex.
            "species": [p.particle().anti_name() for p in diagram.propagators()],
        }
        for diagram in (found[n] for n in range(len(found)))
    ]
