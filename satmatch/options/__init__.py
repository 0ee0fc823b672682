"""The one table of options, which serves the command line, Python, plans, batches and the page."""
