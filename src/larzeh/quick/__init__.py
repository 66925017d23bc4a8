"""The plain function behind each quick command."""
