"""The table of grader kinds. Validation, forms, the JSON Schema and the API all start here."""

from graderstudio.engine.registry import Registry

KINDS = Registry(
    package=__name__,
    places={
        "rubric": "judges.rubric:Rubric",
        "string_check": "checks.string_check:StringCheck",
        "text_similarity": "similarity.text_similarity:TextSimilarity",
        "score_model": "judges.score_model:ScoreModel",
        "label_model": "judges.label_model:LabelModel",
        "python": "code.python:Python",
        "code_tests": "code.code_tests:CodeTests",
        "math_match": "code.math_match:MathMatch",
        "rank_model": "judges.rank_model:RankModel",
        "multi": "multi:Multi",
        "semantic_similarity": "similarity.semantic_similarity:SemanticSimilarity",
        "llm_judge": "judges.llm_judge:LlmJudge",
        "trained": "trained.trained:Trained",
        "exact_match": "checks.exact_match:ExactMatch",
        "contains": "checks.contains:Contains",
        "phrases": "checks.phrases:Phrases",
        "regex": "checks.regex_search:RegexSearch",
        "overlap": "checks.overlap:Overlap",
        "number_match": "checks.number_match:NumberMatch",
        "length": "checks.length:Length",
        "repetition": "checks.repetition:Repetition",
        "valid_json": "checks.valid_json:ValidJson",
        "json_match": "checks.json_match:JsonMatch",
        "tags": "checks.tags:Tags",
        "python_source": "code.python_source:PythonSource",
        "patch_similarity": "code.patch_similarity:PatchSimilarity",
        "tool_calls": "checks.agents.tool_calls:ToolCalls",
        "agent_steps": "checks.agents.agent_steps:AgentSteps",
    },
)
