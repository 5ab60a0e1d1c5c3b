"""A problem or values in; a scaled, standard or elastic problem, or checked values, out."""
