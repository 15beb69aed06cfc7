"""Maximisers over a ball, from which hulls take their pivots."""
