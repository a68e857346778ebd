__version__ = "2.0.0"

# The releases that write the same bytes for every table, so that their work is reused.
SAME_TABLES = (__version__, "1.3.0", "1.2.0", "1.1.0", "1.0.0")

# The `format` of the YAML and JSON files that we write, of configs and of the manifest.
FORMAT_VERSION = 1
