"""What a dry run reports."""

from dataclasses import dataclass

from skcli.runtime.resources import readable_size

#: What a local disk takes. A dry run writes nothing, so this is not measured.
WRITTEN_BYTES_PER_SECOND = 1e9


@dataclass(frozen=True)
class Estimate:
    """What a job will need."""

    output: str
    shape: tuple[int, int]
    dtype: str
    #: The kernel, its method and what is kept of the matrix, in words.
    plan: str
    method: str
    exact: bool
    threads: int
    tiles: int
    seconds: float
    memory_bytes: int
    disk_bytes: int
    free_bytes: int

    def report(self) -> str:
        fits = "" if self.disk_bytes <= self.free_bytes else ": it does not fit"
        needed, free = readable_size(self.disk_bytes), readable_size(self.free_bytes)
        lines = {
            "output": f"{self.output}, {self.shape[0]} × {self.shape[1]} {self.dtype}",
            "plan": self.plan,
            "tiles": f"about {self.tiles:,}",
            "threads": self.threads,
            "time": f"about {readable_time(self.seconds)}",
            "memory": f"about {readable_size(self.memory_bytes)}",
            "disk": f"{needed}, of {free} free{fits}",
        }
        return "\n".join(f"{name:<8} {value}" for name, value in lines.items())


def readable_time(seconds: float) -> str:
    for unit, length in [("days", 86_400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
