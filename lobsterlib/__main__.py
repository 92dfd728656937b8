"""``python -m lobsterlib``: the command itself is in `lobsterbook.cli`."""

from lobsterbook.cli import main

if __name__ == "__main__":
    main()
