"""Tags and filters that every template has."""

import json
from datetime import datetime, timedelta
from functools import cache
from typing import Any

from django import template
from django.contrib.humanize.templatetags.humanize import naturaltime
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from graderstudio.analysis.agreement import kappa_in_words
from graderstudio.common import wording
from graderstudio.datasets.models import Question
from graderstudio.engine.kinds.judges import rankings
from graderstudio.engine.templating.templates import as_text
from graderstudio.reports.tallies import Tally
from graderstudio.reports.verdicts import run_verdict
from graderstudio.runs.models import Run, Status
from graderstudio.web.display import plain_words, values
from graderstudio.web.display.links import trust_url, workbench_url

register = template.Library()

# Each verdict's CSS class, icon and word.
_VERDICTS = {
    True: ("pass", "check", "Pass"),
    False: ("fail", "cross", "Fail"),
    None: ("error", "warning", "Not graded"),
}


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    markup = '<svg class="icon" aria-hidden="true"><use href="{}#{}"></use></svg>'
    return format_html(markup, static("icons.svg"), name)


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, symbol: str, words: str) -> SafeString:
    """A link in the main menu. It is current on every page in the route's top-level folder."""
    url = reverse(route)
    if _top_folder(context["request"].path) == _top_folder(url):
        return format_html('<a href="{}" aria-current="page">{}{}</a>', url, icon(symbol), words)
    return format_html('<a href="{}">{}{}</a>', url, icon(symbol), words)


def _top_folder(path: str) -> str:
    return path.split("/")[1]


@register.simple_tag(takes_context=True)
def tab(
    context: template.Context, route: str, words: str, *arguments: Any, current: str = ""
) -> SafeString:
    """A link in a row of tabs. It is current on its own page, or if `current` names its route."""
    url = reverse(route, args=arguments)
    is_current = (route == current) if current else (context["request"].path == url)
    if is_current:
        return format_html('<a href="{}" aria-current="page">{}</a>', url, words)
    return format_html('<a href="{}">{}</a>', url, words)


@register.simple_tag
def verdict(passed: bool | None) -> SafeString:
    """A badge that says Pass, Fail or, for None, Not graded."""
    style, symbol, word = _VERDICTS[passed]
    return format_html('<span class="verdict {}">{}{}</span>', style, icon(symbol), word)


@register.simple_tag
def run_standing(run: Run, tallies: list[Tally]) -> SafeString:
    """A finished run's verdict, if it requires a pass rate. Otherwise its status."""
    if run.status == Status.DONE:
        decision = run_verdict(run, tallies)
        if decision and decision.outcome != "incomplete":
            return verdict(decision.outcome == "pass")
    return format_html('<span class="tag {}">{}</span>', run.status, run.get_status_display())


@register.simple_tag
def label(question: Question, value: float | None) -> SafeString:
    """A badge for a label's value, in the words of its question."""
    if value is None:
        return format_html('<span class="muted">{}</span>', "None")
    if question.kind == "pass_fail":
        return verdict(bool(value))
    return format_html('<span class="tag">{}</span>', question.spell(value))


register.simple_tag(trust_url)
register.simple_tag(workbench_url)


@register.simple_tag
def chart(figure: dict[str, Any], description: str) -> SafeString:
    """An element for static/js/charts.js to draw in. `description` is for screen readers."""
    markup = (
        '<div class="chart" role="img" aria-label="{}" style="height:{}px" data-chart="{}"></div>'
    )
    return format_html(markup, description, figure["layout"]["height"], json.dumps(figure))


@register.filter
def percent(share: float | None, decimals: int = 0) -> str:
    return "–" if share is None else wording.percent(share, decimals)


@register.filter
def figure(value: float | None) -> str:
    return "–" if value is None else wording.figure(value)


@register.filter
def count(number: int, noun: str) -> str:
    """The number with its noun. An irregular plural follows a comma, as in "reply,replies"."""
    return wording.count(number, *noun.split(","))


register.filter("blocks", values.blocks)
register.filter("media_block", values.media_block)
register.filter("outcome", rankings.spell_outcome)
register.filter("kappa_in_words", kappa_in_words)
register.filter("outline", plain_words.outline)
register.filter("variable_in_words", plain_words.variable_in_words)


@register.simple_tag
def link(url: str, words: Any) -> SafeString:
    """A link, or plain text if `url` is empty."""
    return format_html('<a href="{}">{}</a>', url, words) if url else format_html("{}", words)


@register.filter
def duration(seconds: float) -> str:
    if seconds < 0.001:
        return "under 1 ms"
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    return f"{seconds:.1f} s"


@register.filter
def with_article(noun: str) -> str:
    article = "an" if noun[0] in "aeiou" else "a"
    return f"{article} {noun}"


@register.filter
def cell(value: Any, limit: int = 0) -> str:
    """A value from a dataset, as text. Cutting it here keeps a page of huge cells small."""
    text = "" if value is None else as_text(value)
    return wording.shorten(text, limit) if limit else text


@register.filter
def ago(moment: datetime) -> SafeString:
    """How long ago it was, as in "2 days ago", with the exact time as a tooltip."""
    if timezone.now() - moment < timedelta(minutes=1):
        words = "just now"
    else:
        # Django may give two units, as in "2 days, 3 hours ago".
        largest_unit = str(naturaltime(moment)).split(",")[0].removesuffix(" ago")
        words = f"{largest_unit} ago"
    exact = f"{timezone.localtime(moment):%d %b %Y, %H:%M %Z}"
    return format_html('<time datetime="{}" title="{}">{}</time>', moment.isoformat(), exact, words)
