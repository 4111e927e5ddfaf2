"""The form that starts generating answers."""

import re
from functools import cached_property
from typing import Any

from django import forms

from graderstudio.common.wording import quote
from graderstudio.connections.selectors import available_connections, route
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.errors import BlockedError, GradingError
from graderstudio.engine.kinds.checks.schemas import check_schema
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.previews import Section
from graderstudio.engine.templating.rows import SAMPLE_PREFIX, RowView
from graderstudio.engine.templating.templates import Template
from graderstudio.formats import limits
from graderstudio.formats.tables.headers import column_name
from graderstudio.generation.job import columns_taken
from graderstudio.generation.prompts import GenerationSettings
from graderstudio.runs.estimates import Estimate, estimate_calls
from graderstudio.runs.preflight import ROWS_CHECKED
from graderstudio.web.caps import CapForm, why_cap_cannot_hold
from graderstudio.web.display.model_names import model_names

FORMATS = [("", "Text"), ("json", "JSON")]
ANSWER_TOKENS = 300
"""A guess at an answer's length."""
_CODE_ATTRS = {"rows": 2, "class": "code", "spellcheck": "false"}


class TemplateField(forms.CharField):
    def clean(self, value: Any) -> Template:
        try:
            return Template.checked(super().clean(value).replace("\r\n", "\n"))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class OptionalJsonField(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        """Show an empty field as empty, where Django would show "null"."""
        return "" if value is None else super().prepare_value(value)


class GenerationForm(CapForm):
    """A prompt, a model and a column name. Once it is valid, `settings` are those of the job."""

    system = TemplateField(label="Instructions", required=False, widget=forms.Textarea({"rows": 2}))
    user = TemplateField(
        label="Message",
        widget=forms.Textarea({"rows": 2}),
        error_messages={"required": "Say what to ask. “Insert column” adds each row's text."},
    )
    model = forms.CharField(
        required=False,
        max_length=200,
        widget=forms.TextInput({"list": "model-names", "autocomplete": "off"}),
    )
    column = forms.CharField(label="Name of the new column", max_length=100)
    format = forms.ChoiceField(label="Answer in", choices=FORMATS, required=False)
    schema = OptionalJsonField(
        label="JSON Schema that the answers must follow",
        required=False,
        widget=forms.Textarea(_CODE_ATTRS),
    )
    tools = OptionalJsonField(
        label="Tools that the model may call",
        required=False,
        help_text="A JSON list of function tools. Calls are graded, and never carried out.",
        widget=forms.Textarea(_CODE_ATTRS),
    )
    temperature = forms.FloatField(required=False, min_value=0, max_value=2)
    max_tokens = forms.IntegerField(
        label="Token limit", required=False, min_value=1, max_value=10**7
    )

    def __init__(self, *args: Any, dataset: Dataset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.dataset = dataset
        self.connections = available_connections()
        self.models = model_names(self.connections)
        if self.connections:
            self.fields["model"].widget.attrs["placeholder"] = self.connections[0].default_model

    def clean_column(self) -> str:
        name = column_name(self.cleaned_data["column"])
        if name.casefold() in columns_taken(self.dataset):
            raise forms.ValidationError(f"There is a column called {quote(name)} already.")
        if not name or name.startswith(SAMPLE_PREFIX):
            raise forms.ValidationError(f"Choose a name that doesn't start with “{SAMPLE_PREFIX}”.")
        # It may add two columns: the answers, and the errors beside them.
        if len(self.dataset.columns) + 2 > limits.MAX_COLUMNS:
            raise forms.ValidationError(limits.TOO_MANY_COLUMNS)
        return name

    def clean_model(self) -> str:
        name: str = self.cleaned_data["model"]
        try:
            _, model = route(self.connections, "", name)
        except BlockedError as error:
            problem = "Choose one, as there is no default." if self.connections else str(error)
            raise forms.ValidationError(problem) from None
        return model

    def clean_schema(self) -> Any:
        schema = self.cleaned_data["schema"]
        try:
            if schema:
                check_schema(schema)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return schema

    def clean_tools(self) -> Any:
        tools = self.cleaned_data["tools"] or []
        if not (isinstance(tools, list) and all(map(_is_function, tools))):
            example = '[{"type": "function", "function": {"name": "…", "parameters": {…}}}]'
            raise forms.ValidationError(f"Write a list such as {example}.")
        return tools

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        is_json_mode = data["format"] and not data["schema"]
        mentions_json = re.search("json", data["system"] + data["user"], re.IGNORECASE)
        if is_json_mode and not mentions_json:  # OpenAI refuses such a request.
            self.add_error("format", "Say in the instructions that the answer must be JSON.")
        elif len(self.row_errors) == len(self.rows):
            self.add_error(None, self.row_errors[0])
        elif problem := why_cap_cannot_hold(data["cap"], self.estimate):
            self.add_error(None, problem)

    @cached_property
    def messages(self) -> list[PromptMessage]:
        texts = {role: self.cleaned_data.get(role) for role in ("system", "user")}
        return [PromptMessage(role=role, content=text) for role, text in texts.items() if text]

    @cached_property
    def settings(self) -> GenerationSettings:
        data = self.cleaned_data
        params = {
            "temperature": data["temperature"],
            "max_tokens": data["max_tokens"],
            "tools": data["tools"] or None,
            "response_format": self._response_format(),
        }
        return GenerationSettings(
            column=data["column"],
            model=data["model"],
            messages=self.messages,
            params={name: value for name, value in params.items() if value is not None},
        )

    @cached_property
    def rows(self) -> list[RowView]:
        """A sample of the rows, to check the prompt on and to estimate from."""
        items = rows_by_position(self.dataset, sample(self.dataset, ROWS_CHECKED))
        return [RowView(item, self.dataset.roles) for item in items.values()]

    @cached_property
    def row_errors(self) -> list[str]:
        """For each checked row that the prompt can't be filled in for, why."""
        errors = []
        for row in self.rows:
            try:
                self.settings.request(row)
            except GradingError as error:
                errors.append(str(error))
        return errors

    @property
    def warnings(self) -> list[str]:
        system = self.cleaned_data.get("system", Template())
        user = self.cleaned_data.get("user", Template())
        warnings = [*system.warnings(), *user.warnings()]
        if user and not (system.variables or user.variables):
            warnings.append("The prompt uses no column, so every row asks the same.")
        if self.is_valid() and self.row_errors:
            share = f"{len(self.row_errors)} of the {len(self.rows)} rows checked"
            warnings.append(f"{share} won't get an answer. {self.row_errors[0]}")
        return warnings

    def preview(self, row: RowView) -> list[Section]:
        return [section for message in self.messages for section in message.preview(row)]

    @cached_property
    def estimate(self) -> Estimate:
        sections = [section for row in self.rows for section in self.preview(row)]
        mean_prompt_length = sum(len(section.text) for section in sections) / len(self.rows)
        json_length = sum(len(self.data.get(name, "")) for name in ("tools", "schema"))
        token_limit = self.cleaned_data["max_tokens"] or ANSWER_TOKENS
        return estimate_calls(
            ("", self.settings.model),
            self.dataset.row_count,
            mean_prompt_length + json_length,
            self.connections,
            reply=min(token_limit, ANSWER_TOKENS),
        )

    def _response_format(self) -> dict[str, Any] | None:
        if schema := self.cleaned_data["schema"]:
            return {"type": "json_schema", "json_schema": {"name": "answer", "schema": schema}}
        return {"type": "json_object"} if self.cleaned_data["format"] else None


def _is_function(tool: Any) -> bool:
    if not isinstance(tool, dict) or tool.get("type") != "function":
        return False
    function = tool.get("function")
    return isinstance(function, dict) and "name" in function
