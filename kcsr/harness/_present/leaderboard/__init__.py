"""The presentation of `compare`: rankings, their tables and figures, and the page."""
