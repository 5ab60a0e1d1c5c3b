"""Jobs in; the solver processes' answers out, with the incumbent and the bound kept on record."""
