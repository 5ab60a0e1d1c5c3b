"""An imported case on disk: its tables as the model reads them, and their ties to the source."""
