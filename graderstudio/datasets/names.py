"""Names by which datasets can be told apart."""

from graderstudio.common.storable import storable_text
from graderstudio.common.wording import unused
from graderstudio.datasets.models import Dataset

LONGEST = 200
_ROOM_FOR_NUMBER = 10


def unused_name(wanted: str, *, renaming: Dataset | None = None) -> str:
    """Return the name itself or, if another dataset has it, "March (2)" and so on."""
    name = " ".join(storable_text(wanted).split())[:LONGEST]
    stem = name[: LONGEST - _ROOM_FOR_NUMBER]
    others = Dataset.objects.exclude(pk=renaming.pk) if renaming else Dataset.objects.all()
    taken = set(others.filter(name__startswith=stem).values_list("name", flat=True))
    return unused(name, taken, "{} ({})", stem)
