import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.translate.gleu_score import sentence_gleu
from rouge_score.rouge_scorer import RougeScorer
from rouge_score.tokenize import tokenize as rouge_tokenize
from sacrebleu import sentence_bleu

from graderstudio.engine.kinds.similarity.metrics import METRICS
from graderstudio.engine.tokens import tokenize

WORDS = ["the", "Cat", "cats", "sat", "on", "a", "mat", "3.5", "it's", "x_y", "Go!", "to-do"]
sentences = st.lists(st.sampled_from(WORDS), max_size=14).map(" ".join)


@given(st.text(st.characters(max_codepoint=127)))
def test_ascii_tokens_are_rouge_scores(text):
    assert tokenize(text) == rouge_tokenize(text, None)
    assert tokenize(f"{text} é") == [*rouge_tokenize(text, None), "é"]


@pytest.mark.parametrize("order", ["l", "1", "2", "3", "4", "5"])
@given(sentences, sentences)
def test_rouge_equals_rouge_score(order, answer, reference):
    name = f"rouge{order.upper()}"
    expected = RougeScorer([name]).score(reference, answer)[name].fmeasure
    assert METRICS[f"rouge_{order}"](answer, reference) == expected


@given(sentences, sentences)
def test_bleu_equals_sacrebleu(answer, reference):
    expected = sentence_bleu(answer, [reference]).score / 100
    assert METRICS["bleu"](answer, reference) == pytest.approx(expected)


@given(sentences, sentences)
def test_gleu_equals_nltk(answer, reference):
    expected = sentence_gleu([rouge_tokenize(reference, None)], rouge_tokenize(answer, None))
    assert METRICS["gleu"](answer, reference) == expected


def test_meteor_matches_other_forms_of_a_word():
    # Three matches in one run: the only penalty is 0.5 * (1/3) ** 3.
    assert METRICS["meteor"]("the cats sat", "the cat sat") == pytest.approx(1 - 0.5 / 27)


def test_fuzzy_match_is_unprocessed():
    assert METRICS["fuzzy_match"]("Abcd", "abcd") == 0.75


@pytest.mark.parametrize("metric", ["fuzzy_match", "bleu", "gleu", "rouge_1", "rouge_l"])
@pytest.mark.parametrize("text", ["今天下雨", "Привет мир", "ฝนตก", "नमस्ते दुनिया", "ok", "?!"])
def test_a_text_matches_itself_in_any_script(metric, text):
    assert METRICS[metric](text, text) == 1


def test_unspaced_scripts_go_by_character():
    assert tokenize("今天 rain下雨") == ["今", "天", "rain", "下", "雨"]
    assert METRICS["rouge_1"]("今天下雨", "明天下雨") == 0.75
    assert METRICS["bleu"]("今天下雨了", "明天下雨了") > 0.5
