"""Jobs in, answers out: what runs in a solver's own process, with mip or highspy."""
