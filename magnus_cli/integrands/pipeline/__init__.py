"""The one way from a request to its results. The commands and the library both call it.

A request starts in `requests.py`, which checks it against `options.py` and `limits.py` before any
work. Its result is a stream. `units.py` cuts the stream into units of work, and `term_files.py`
and `diagram_files.py` have those done by the workers and spelt by a writer.
"""
