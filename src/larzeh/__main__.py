"""`python -m larzeh` is the `larzeh` command."""

from larzeh.cli.main import main

main()
