"""MAX-CUT: the graph, its relaxation, rounding, polish and the certificate."""
