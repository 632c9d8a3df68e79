"""``python -m cycloidlib`` is the ``cycloidlib`` command."""

from cycloidlib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
