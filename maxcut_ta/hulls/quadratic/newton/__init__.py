"""The Newton step: primal–dual interior-point steps as the corrective step of Algorithm 2's hull."""
