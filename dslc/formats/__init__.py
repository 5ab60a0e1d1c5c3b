"""Text, CSV and xlsx in (`reading`); CSV and xlsx (`writing`), MPS and LP (`export`) out."""
