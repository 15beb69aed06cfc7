"""Other solvers' answers: cuts of a graph or values of a QUBO's variables, from files and objects."""
