"""What a solve may need besides its matrix: a brief for a proposer, and rows that give way."""
