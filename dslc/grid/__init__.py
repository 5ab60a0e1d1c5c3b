"""All that dslc knows of power systems, besides the models."""
