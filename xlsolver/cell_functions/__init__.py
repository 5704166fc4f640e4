"""Cell functions, independent of the host: Excel calls them live, and a headless run refreshes them."""
