"""The local web app: pages over the functions that the command line uses."""
