"""From one week's plan to the next."""
