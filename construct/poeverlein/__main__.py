"""`python -m poeverlein`."""

from poeverlein.cli import main

if __name__ == "__main__":
    main()
