"""Running units of work, here or on a cluster, into files that appear whole or not at all."""
