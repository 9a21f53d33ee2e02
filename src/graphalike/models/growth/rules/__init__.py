"""How a newcomer picks its targets: the kernels that the growth loop calls."""
