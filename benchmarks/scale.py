"""How time and memory grow with the data."""

from benchmarks.common import (
    THREE_GRADERS,
    installation,
    measure_run,
    report,
    write_graders,
    write_rows,
)


def growth(folder):
    """Import, run by three graders and export, as one command"""
    graders, measurements = write_graders(folder / "g.json", THREE_GRADERS), []
    for rows in (10_000, 100_000):
        with installation(folder / f"studio-{rows}") as studio:
            data = write_rows(folder / "rows.csv", rows)
            measurements.append(
                measure_run(studio, data, "-g", graders, "--results", folder / "out.csv")
            )
    small, large = measurements
    report("10,000 rows", f"{small.seconds:.1f} s", f"{small.megabytes:.0f} MB")
    ratios = f"{large.seconds / small.seconds:.1f} × the time, {large.megabytes / small.megabytes:.2f} × the memory"
    report("100,000 rows", f"{large.seconds:.1f} s", f"{large.megabytes:.0f} MB; {ratios}")
