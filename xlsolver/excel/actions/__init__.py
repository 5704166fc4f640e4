"""What the buttons do. Each action takes a Session, and returns the text of its closing dialog, if any."""
