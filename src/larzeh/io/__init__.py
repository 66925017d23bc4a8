"""Every reader and writer: the one place that knows about encodings and formats."""
