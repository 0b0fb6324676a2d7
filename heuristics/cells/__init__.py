"""The searches and bounds of cell formation."""
