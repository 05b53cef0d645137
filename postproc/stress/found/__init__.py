"""Finding the weld lines of a whole model from another solver, and reading all their toes."""
