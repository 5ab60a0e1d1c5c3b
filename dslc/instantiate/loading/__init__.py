"""A data statement in; its values given to the entities that it names."""
