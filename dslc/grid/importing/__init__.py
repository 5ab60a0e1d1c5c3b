"""`dslc grid import`: pandapower networks to the tables of a case."""
