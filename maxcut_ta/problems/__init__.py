"""The paper's other problems: each checks and scales its input, runs a hull, and reads the answer."""
