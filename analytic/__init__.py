"""Reference solutions. They share no code with the solver that they check."""
