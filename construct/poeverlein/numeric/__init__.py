"""The Hamiltonian tracer: the independent witness to the construction."""
