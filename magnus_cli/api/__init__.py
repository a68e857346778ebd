"""The public API. Users import its names from `magnus_cli`, which loads each on first use."""
