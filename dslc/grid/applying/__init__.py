"""`dslc grid apply`: a case and its plan, back to pandapower networks."""
