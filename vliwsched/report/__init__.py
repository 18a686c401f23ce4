"""Results as a terminal summary, JSON and one HTML page."""
