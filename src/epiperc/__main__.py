"""`python -m epiperc` is the command line."""

from epiperc.cli.main import main

if __name__ == "__main__":
    main()
