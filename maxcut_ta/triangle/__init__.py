"""The Triangle Algorithm and its searches. This layer knows vectors, and no matrices."""
