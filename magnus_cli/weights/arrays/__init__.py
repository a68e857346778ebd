"""The paper's rules on all orientations and colourings of a topology at once. Tables use these."""
