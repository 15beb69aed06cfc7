"""The convex sets that the Triangle Algorithm runs on."""
