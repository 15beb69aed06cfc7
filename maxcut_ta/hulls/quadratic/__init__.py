"""The hull C(r) of Q(x) = (xᵀA₁x, …, xᵀAₘx) over a ball. By Theorem 1 it is {A(X): X ⪰ 0, tr X ≤ r²}."""
