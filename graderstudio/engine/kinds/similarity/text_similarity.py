"""`text_similarity`: how close is the answer's wording to the expected text?"""

from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import percent, quote
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.references import EMBEDDING_MODEL_HELP, Comparison
from graderstudio.engine.kinds.similarity import metrics
from graderstudio.engine.kinds.similarity.meaning import closest_meaning
from graderstudio.engine.models import EmbeddingRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui

MetricName = Literal[
    "fuzzy_match", "rouge_l", "rouge_1", "rouge_2", "rouge_3", "rouge_4", "rouge_5",
    "bleu", "gleu", "meteor", "cosine",
]  # fmt: skip

MEASURES = {
    "fuzzy_match": "Spelling, letter by letter (fuzzy match)",
    "rouge_l": "Words in the same order (ROUGE-L)",
    "rouge_1": "Shared words (ROUGE-1)",
    "rouge_2": "Shared pairs of words (ROUGE-2)",
    **{f"rouge_{n}": f"Shared runs of {n} words (ROUGE-{n})" for n in (3, 4, 5)},
    "bleu": "Shared phrases, for translations (BLEU)",
    "gleu": "Shared phrases, for short texts (GLEU)",
    "meteor": "Shared words and their other forms (METEOR)",
    "cosine": "Meaning, in whatever words (cosine)",
}


class TextSimilarity(Comparison):
    title = "Similar wording"
    summary = "The answer is close to the expected text, though not letter for letter."
    starter = {
        "input": "{{ sample.output_text }}",
        "reference": "{{ expected }}",
        "evaluation_metric": "fuzzy_match",
        "pass_threshold": 0.5,
    }

    evaluation_metric: Annotated[MetricName, Ui(choices=MEASURES)] = Field(
        title="Compare by", description="The score runs from 0, nothing alike, to 1, the same."
    )
    model: Annotated[str, Ui(advanced=True, only_if={"evaluation_metric": ("cosine",)})] = Field(
        "", title="Embedding model", description=EMBEDDING_MODEL_HELP
    )

    @property
    def embeds(self) -> list[tuple[str, str]]:
        return [("", self.model)] if self.evaluation_metric == "cosine" else []

    def score(self, grading: Grading) -> Score:
        row = grading.row
        if self.evaluation_metric == "cosine":
            references = self.filled_references(row)
            request = EmbeddingRequest(self.model)
            return closest_meaning(grading, row.render(self.input), references, request)

        references = self.references(row)
        answer = row.render(self.input)
        metric = metrics.METRICS[self.evaluation_metric]
        scores = [metric(answer, reference) for reference in references]
        best = max(scores)
        closest = references[scores.index(best)]
        reason = f"The answer is {percent(best)} similar to {quote(closest)}."
        if self.evaluation_metric != "meteor":
            return Score(best, reason)

        has_wordnet = metrics.wordnet() is not None
        if has_wordnet:
            reason += " Synonyms counted."
        else:
            reason += " Synonyms didn't count, as WordNet isn't installed."
        return Score(best, reason, {"wordnet": has_wordnet})
