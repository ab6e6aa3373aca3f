"""Making compiled code mean what Python means, where Numba would depart from it."""
