"""Accelerograms: measures, spectra, selection and simulation."""
