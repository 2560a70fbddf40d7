"""How large a test may be. Working it out takes time and memory for each of its rows."""

from methods.schema.errors import InputError, Path, Problem

MOST_RUNS = 100
MOST_STACKS = 20
MOST_ROWS = 1000
MOST_KEYS = 1000
MOST_ROWS_IN_ALL = 10_000
MOST_FAULTS = 1000

TOO_MANY_RUNS = f"A test can have at most {MOST_RUNS} runs."


def check_size(data: object, root: Path = ()) -> None:
    """Judges plain data before anything is built from it. An object outside a table is a row."""
    waiting, rows = [(root, data)], 0
    while waiting:
        path, node = waiting.pop()
        if isinstance(node, list):
            if len(node) > MOST_ROWS:
                raise InputError([Problem(path, f"A table can have at most {MOST_ROWS:,} rows.")])
            rows += len(node)
            waiting += (((*path, n), v) for n, v in enumerate(node) if isinstance(v, dict | list))
        elif isinstance(node, dict):
            if len(node) > MOST_KEYS:
                raise InputError([Problem(path, f"An object can have at most {MOST_KEYS:,} keys.")])
            inner = [((*path, k), v) for k, v in node.items() if isinstance(v, dict | list)]
            rows += sum(isinstance(value, dict) for _, value in inner)
            waiting += inner
        if rows > MOST_ROWS_IN_ALL:
            cause = (
                f"A test can have at most {MOST_ROWS_IN_ALL:,} rows in all: points, weighings, "
                "containers and other groups of readings. Split it."
            )
            raise InputError([Problem(root, cause)])
