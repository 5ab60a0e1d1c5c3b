"""An `Instance` in; the sparse matrix of its active rows out, and warnings about it."""
