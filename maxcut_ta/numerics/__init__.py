"""Compile settings, SIMD operations, time and threads, and the proof of definiteness."""
