"""A theory as data: its fields, its potential or Lagrangian, and the process that is asked for."""
