"""`python -m poeverlein`."""

from poeverlein.cli import main

main()
