"""Problem in, Solution out. `api` is the way in; solvers run in the processes of `child`."""
