"""How many random examples a property is tried on."""

from hypothesis import settings


def examples(count):
    """So many in `make test-all`, and in proportion under another profile."""
    usual = settings.get_profile("seeded").max_examples
    return settings(max_examples=count * settings.default.max_examples // usual)
