"""study.db: the finished cases of a study's folder, and its lock.

SQLite commits a case whole or not at all, and the system frees its lock however the process ends.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from weldbase import InputError
from weldstress.results.study import STUDY_FORMAT
from weldstress.study.task import Outcome

STORE = "study.db"
_APPLICATION = int.from_bytes(b"weld")


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def add(self, outcome: Outcome) -> None:
        self._connection.execute(
            "INSERT OR REPLACE INTO cases (identity, columns, rows, failed, retry) "
            "VALUES (?, ?, ?, ?, ?)",
            outcome,
        )

    def settled(self, identity: str) -> bool | None:
        """Whether a case has failed for good, or None if it has yet to be run."""
        query = "SELECT failed FROM cases WHERE identity = ? AND NOT retry"
        found = self._connection.execute(query, [identity]).fetchone()
        return None if found is None else bool(found[0])

    def columns(self, identity: str) -> str:
        query = "SELECT columns FROM cases WHERE identity = ?"
        return str(self._connection.execute(query, [identity]).fetchone()[0])

    def rows(self, identity: str) -> str:
        query = "SELECT rows FROM cases WHERE identity = ?"
        return str(self._connection.execute(query, [identity]).fetchone()[0])


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    path = folder / STORE
    try:
        with closing(sqlite3.connect(path, timeout=0.5, isolation_level=None)) as connection:
            _claim(connection, path)
            yield Store(connection)
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith("SQLITE_BUSY"):
            raise InputError(
                f"another study is running in {folder}; wait for it, or choose another folder"
            ) from None
        if name.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            raise InputError(
                f"{path} is damaged or is not a study's; move it away, or choose another folder"
            ) from None
        raise InputError(f"cannot write {path}: {error}") from None


def _claim(connection: sqlite3.Connection, path: Path) -> None:
    def value(query: str) -> int:
        return int(connection.execute(query).fetchone()[0])

    connection.execute("PRAGMA locking_mode = EXCLUSIVE")
    connection.execute("BEGIN EXCLUSIVE")
    if not value("PRAGMA application_id") and not value("SELECT count(*) FROM sqlite_master"):
        connection.execute(f"PRAGMA application_id = {_APPLICATION}")
        connection.execute(f"PRAGMA user_version = {STUDY_FORMAT}")
        connection.execute(
            "CREATE TABLE cases (identity TEXT PRIMARY KEY, failed INTEGER, retry INTEGER, "
            "columns TEXT, rows TEXT)"
        )
    if value("PRAGMA application_id") != _APPLICATION:
        raise InputError(f"{path} is not a study's; move it away, or choose another folder")
    if value("PRAGMA user_version") > STUDY_FORMAT:
        raise InputError(f"{path} is from a later weldstress; upgrade, or choose another folder")
    connection.execute("COMMIT")
    # Under an exclusive lock the log needs no shared memory, so a network drive will do.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")
