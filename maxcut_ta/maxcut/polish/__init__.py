"""From rounded cuts to the best cut: exact reductions, annealing in lanes, and crossover."""
