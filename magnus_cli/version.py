"""The version. Raise it whenever the bytes of a table change: resuming relies on it."""

__version__ = "1.0.0"
