"""A model's files in; its statements run in order, and a `Session` with the result out."""
