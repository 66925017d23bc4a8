"""The chapter that each stage adds to a report."""
