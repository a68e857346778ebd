"""Our own formulas for ω. They are not in the paper, and the tests hold them against its rules."""
