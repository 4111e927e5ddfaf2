"""`semantic_similarity`: matchspec's closeness in meaning."""

from typing import Annotated

from pydantic import Field

from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.references import (
    EMBEDDING_MODEL_HELP,
    Comparison,
    Reference,
    ServiceConfig,
    TextToCheck,
)
from graderstudio.engine.kinds.similarity.meaning import closest_meaning
from graderstudio.engine.models import EmbeddingRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.templating.templates import Template


class EmbeddingConfig(ServiceConfig):
    model: str = Field("", title="Embedding model", description=EMBEDDING_MODEL_HELP)
    batch_size: int = Field(32, ge=1, le=2048, title="Texts in one request")
    embedding_endpoint: Annotated[str | None, Ui("hidden")] = None


class SemanticSimilarity(Comparison):
    title = "Similar meaning"
    summary = "The answer means much the same as the expected text, in whatever words."
    starter = {"pass_threshold": 0.8}

    input: TextToCheck = Template("{{ sample.output_text }}")
    reference: Reference = Template("{{ expected }}")
    config: Annotated[EmbeddingConfig, Ui(advanced=True)] = Field(default_factory=EmbeddingConfig)

    @property
    def embeds(self) -> list[tuple[str, str]]:
        return [(self.config.embedding_endpoint or "", self.config.model)]

    def score(self, grading: Grading) -> Score:
        [(connection, model)] = self.embeds
        request = EmbeddingRequest(model, connection=connection, batch_size=self.config.batch_size)
        references = self.filled_references(grading.row)
        answer = grading.row.render(self.input)
        return closest_meaning(grading, answer, references, request)
