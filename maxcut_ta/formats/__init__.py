"""Bytes to graphs and problems, and results to files."""
