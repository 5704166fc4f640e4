"""The one reader of people's tables: headers, settings, numbers and dates."""
