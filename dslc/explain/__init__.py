"""A run that failed in; out, why: all errors of its input, or why it has no optimum."""
