"""A user's model: a problem, its mesh, and the places at which results are wanted."""
