"""What one outside query may cost."""

from dataclasses import dataclass, fields

KB = 1024
MB = 1024 * KB


@dataclass(frozen=True)
class Limits:
    seconds: float = 30
    memory_mb: int = 512
    query_kb: int = 100
    result_mb: float = 64
    nesting: int = 64
    # How long a query waits for a free worker before it is turned away.
    wait_seconds: float = 2

    def __post_init__(self) -> None:
        for field in fields(self):
            if not 0 < getattr(self, field.name) < float("inf"):
                raise ValueError(f"The query limit {field.name} must be a number above zero.")
