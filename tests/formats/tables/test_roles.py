import pytest

from graderstudio.formats.tables.roles import guess_roles


@pytest.mark.parametrize(
    "roles",
    [
        {"input": "Question", "output": "Answer"},
        {"reference": "answer", "output": "Model Answer", "label": "human-label"},
        {"output": "answer", "reference": "groundTruth", "context": "source"},
        {"id": "ID", "group": "doc_id", "output": "sample.output_text", "reference": " Ideal "},
        {"id": "Ticket #", "input": "Customer question", "output": "Bot answer"},
        {
            "id": "Case no.",
            "input": "User's message",
            "output": "Agent’s reply",
            "label": "QA verdict",
        },
        {"id": "#", "reference": "Answer", "output": "Chatbot response", "input": "Message"},
        {"id": "ticket_number", "reference": "Approved reply", "output": "Reply"},
    ],
)
def test_ordinary_names_get_their_roles(roles):
    assert guess_roles([*roles.values(), "notes"]) == roles
