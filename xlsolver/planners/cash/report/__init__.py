"""The answer as users see it: tables, sentences and the Plan sheet."""
