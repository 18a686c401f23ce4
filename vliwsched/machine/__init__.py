"""Machine descriptions: units, issue width and latencies, from `.toml` and `.mm` files."""
