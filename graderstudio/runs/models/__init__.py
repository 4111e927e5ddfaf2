from graderstudio.runs.models.jobs import Answer, Heartbeat, Job
from graderstudio.runs.models.runs import IMPORTED, Chunk, Entry, Result, Run, RunQuerySet
from graderstudio.runs.models.status import ACTIVE, Status
from graderstudio.runs.models.suites import Member, Suite
from graderstudio.runs.models.usage import Usage

__all__ = [
    "ACTIVE",
    "IMPORTED",
    "Answer",
    "Chunk",
    "Entry",
    "Heartbeat",
    "Job",
    "Member",
    "Result",
    "Run",
    "RunQuerySet",
    "Status",
    "Suite",
    "Usage",
]
