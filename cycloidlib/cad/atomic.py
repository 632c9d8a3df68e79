"""Write a file whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Give a scratch path beside ``path``, and move it into place only if all goes well."""
    target = path.resolve()  # write through a link, and keep it
    if not target.parent.is_dir():
        raise FileNotFoundError(f"the folder {path.parent} does not exist; make it first")
    if target.exists() and not target.is_file():
        raise IsADirectoryError(f"{path} is not a plain file; give a file name")
    with TemporaryDirectory(prefix=".cycloidlib-", dir=target.parent) as folder:
        draft = Path(folder) / f"draft{target.suffix}"
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
