"""Tables of graphs with their ω and σ: building, reading, writing, converting and verifying."""
