"""Reads the figures that the pages show. It uses only routes, so that it works with any release."""

import re

from django.test import Client
from django.utils.html import strip_tags

from graderstudio.accounts.models import User
from graderstudio.datasets.models import Question
from graderstudio.graders.models import Version
from graderstudio.runs.models import Entry, Job, Run

TRUST_SECTIONS = (
    'aria-label="Verdicts against labels"',
    'id="figures"',
    'id="corrected"',
    'id="held-out"',
)
NUMBER = r"\$?-?\d[\d,]*(?:\.\d+)?%?"


def figures_on_pages():
    """Return, for the address of each page, the numbers in the parts that hold its results."""
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get())
    shown = {}

    def read(url, *patterns):
        page = client.get(url)
        assert page.status_code == 200, url
        parts = [part for pattern in patterns for part in re.findall(pattern, page.text, re.DOTALL)]
        shown[url] = " ".join(re.findall(NUMBER, strip_tags(" ".join(parts))))

    for run in Run.objects.order_by("pk"):
        read(
            run.get_absolute_url(),
            r'class="big">.*?</p>',
            r"used .*? out\. Cost: \S+",
            r"were written by .*?</p>",
        )
    for entry in Entry.objects.order_by("pk"):
        for question in entry.run.dataset.questions.all():
            url = (
                f"{entry.version.get_absolute_url()}trust/?entry={entry.pk}&question={question.pk}"
            )
            read(url, *(rf"<section[^>]*{section}.*?</section>" for section in TRUST_SECTIONS))
    for question in Question.objects.all():
        read(question.get_absolute_url(), r"[\d,]+ of [\d,]+ rows labelled")
    for version in Version.objects.filter(number__gt=1):
        read(version.get_absolute_url(), r"On \d+ rows of.*?</strong>", r"Luck alone.*?\)")
    for job in Job.objects.filter(kind="generate"):
        read(f"/datasets/answers/{job.pk}/", r"\$[\d.]*\d")
    return shown
