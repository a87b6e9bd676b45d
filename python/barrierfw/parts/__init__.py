"""The parts of a problem, min f(Ax) + h(x)."""
