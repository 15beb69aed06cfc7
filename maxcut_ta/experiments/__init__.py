"""Rounding studies, benchmark runs and plots."""
