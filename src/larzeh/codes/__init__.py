"""Standard 2800 and the fault-zone guideline."""
