__version__ = "1.0.0"

# The `format` of the YAML and JSON files that we write, of configs and of the manifest.
FORMAT_VERSION = 1
