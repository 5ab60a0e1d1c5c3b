"""The files and names that a user gives, to pandapower networks."""
