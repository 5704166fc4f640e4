"""The cash plan: the deals that meet every payment and leave the most cash at the end."""
