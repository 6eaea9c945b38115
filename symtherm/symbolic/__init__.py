"""From a network to formulas."""
