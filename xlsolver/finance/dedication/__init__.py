"""Dedication: the cheapest bonds whose payments cover a stream of liabilities."""
