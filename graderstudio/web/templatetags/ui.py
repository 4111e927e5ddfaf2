"""Tags and filters that every template has."""

import json
from datetime import datetime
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
from graderstudio.runs.models import Entry, Run, Status
from graderstudio.web.display import plain_words, values

register = template.Library()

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
    """Current on every page in the same top-level folder as the route."""
    url = reverse(route)
    is_current = context["request"].path.split("/")[1] == url.split("/")[1]
    markup = '<a href="{}" aria-current="page">{}{}</a>' if is_current else '<a href="{}">{}{}</a>'
    return format_html(markup, url, icon(symbol), words)


@register.simple_tag(takes_context=True)
def tab(
    context: template.Context, route: str, words: str, *arguments: Any, current: str = ""
) -> SafeString:
    url = reverse(route, args=arguments)
    is_current = route == current or (not current and context["request"].path == url)
    return format_html(
        '<a href="{}" aria-current="page">{}</a>' if is_current else '<a href="{}">{}</a>',
        url,
        words,
    )


@register.simple_tag
def verdict(passed: bool | None) -> SafeString:
    style, symbol, word = _VERDICTS[passed]
    return format_html('<span class="verdict {}">{}{}</span>', style, icon(symbol), word)


@register.simple_tag
def run_standing(run: Run, tallies: list[Tally]) -> SafeString:
    """A finished run's verdict, if it requires a pass rate. Otherwise its status."""
    found = run_verdict(run, tallies) if run.status == Status.DONE else None
    if found and found.outcome != "incomplete":
        return verdict(found.outcome == "pass")
    return format_html('<span class="tag {}">{}</span>', run.status, run.get_status_display())


@register.simple_tag
def label(question: Question, value: float | None) -> SafeString:
    if value is None:
        return format_html('<span class="muted">{}</span>', "None")
    if question.kind == "pass_fail":
        return verdict(bool(value))
    return format_html('<span class="tag">{}</span>', question.spell(value))


@register.simple_tag
def trust_url(entry: Entry, question: Question) -> str:
    """The report on these very results, checked against these labels."""
    version = entry.version
    path = reverse("trust", args=[version.grader_id, version.number]) if version else ""
    return f"{path}?entry={entry.pk}&question={question.pk}"


@register.simple_tag
def chart(figure: dict[str, Any], description: str) -> SafeString:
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
    return wording.count(number, *noun.split(","))


register.filter("blocks", values.blocks)
register.filter("media_block", values.media_block)
register.filter("outcome", rankings.spell_outcome)
register.filter("kappa_in_words", kappa_in_words)
register.filter("outline", plain_words.outline)
register.filter("variable_in_words", plain_words.variable_in_words)


@register.simple_tag
def link(url: str, words: Any) -> SafeString:
    """Plain text where there is nowhere to go."""
    return format_html('<a href="{}">{}</a>', url, words) if url else format_html("{}", words)


@register.filter
def duration(seconds: float) -> str:
    if seconds < 0.001:
        return "under 1 ms"
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


@register.filter
def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


@register.filter
def cell(value: Any, limit: int = 0) -> str:
    """A value from a dataset, as text. Cutting it here keeps a page of huge cells small."""
    text = "" if value is None else as_text(value)
    return wording.shorten(text, limit) if limit else text


@register.filter
def ago(moment: datetime) -> SafeString:
    is_recent = (timezone.now() - moment).total_seconds() < 60
    words = (
        "just now"
        if is_recent
        else str(naturaltime(moment)).split(",")[0].removesuffix(" ago") + " ago"
    )
    exact = f"{timezone.localtime(moment):%d %b %Y, %H:%M %Z}"
    return format_html('<time datetime="{}" title="{}">{}</time>', moment.isoformat(), exact, words)
