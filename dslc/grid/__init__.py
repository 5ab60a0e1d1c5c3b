"""Networks in, cases and plans out: all that dslc knows of power systems, besides the models."""
