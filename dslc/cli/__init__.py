"""Arguments in; terminal output and an exit code out."""
