"""Finance terms in, finance terms out. Nothing here knows of cells."""
