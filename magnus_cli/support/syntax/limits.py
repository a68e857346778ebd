"""The limits on input. Each lies above what users bring; docs/usage.md lists them."""

MAX_LINE = 1 << 20
# The text of one YAML or JSON graph, and the parts of one FORM or Wolfram expression.
MAX_RECORD = 4 << 20
MAX_PARTS = 20_000_000
MAX_NESTING = 50
MAX_ALIASES = 10_000
# Tables shrink about tenfold. The ratio is checked once this much has been unpacked.
MAX_COMPRESSION = 200
FREELY_UNPACKED = 32 << 20

MAX_VERTICES = 500
MAX_EDGES = 1000
MAX_NAME = 100
