"""Accelerogram files: a detect-and-read pair for each format, behind `reader.read_motions`."""
