"""One module a command, each with `configure(parser)` and `run(arguments)`, which returns the exit status."""
