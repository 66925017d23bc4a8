"""The study file, its stages and the runner."""
