"""How the dips change: curvature, shape and convergence."""
