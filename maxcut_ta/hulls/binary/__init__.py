"""The binary-quadratic hull: Q(x) = (xᵀAx, x₁², …, xₙ²), with the target b = (α, 1, …, 1)."""
