"""What a run is given: its options, its clock, its console and its output folder."""
