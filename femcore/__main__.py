"""``python -m femcore`` is the ``femcore`` command."""

from femcore.cli import main

if __name__ == "__main__":
    main()
