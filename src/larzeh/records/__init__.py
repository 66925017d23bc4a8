"""Accelerograms: measures, spectra, processing, selection, scaling and simulation."""
