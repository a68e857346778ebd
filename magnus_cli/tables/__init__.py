"""Whole tables: writing them in parallel and resumably, verifying them, changing their basis."""
