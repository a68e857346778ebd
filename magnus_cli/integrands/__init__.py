"""From a theory, or from a user's Feynman diagrams, to the integrand of χ or of an observable.

`pipeline/` leads a request through the other folders: `reading/`, then `generation/`, `terms/` and
`rules/`, and last `writing/` or `drawing/`.
"""
