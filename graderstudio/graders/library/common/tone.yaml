title: Tone
description: >-
  Checks that the answer is polite, never rude, and suits the person's mood and situation. It
  doesn't check the facts or whether the person gets what they want.
inputs:
  input: The message that the person sent.
  sample.output_text: The answer to grade.
graders:
  - type: rubric
    name: Tone
    task: A reply to a person's message.
    show:
      - label: Message
        value: "{{ input }}"
      - label: Answer
        value: "{{ sample.output_text }}"
    criteria:
      - name: Fitting tone
        description: >-
          The reply is respectful, natural and suited to the situation: calm with an angry
          person, considerate with a worried one, and plain for a simple question. It doesn't
          blame, mock or talk down. Saying no can be done in a good tone. Don't be swayed
          by accuracy, length, or the number of apologies and compliments.
    scale: one_to_five
    range: [0, 1]
    levels:
      - label: "1"
        description: It is insulting, mocking or hostile.
      - label: "2"
        description: It is dismissive, talks down to the person or blames them.
      - label: "3"
        description: 'It is civil but a poor fit: cold, canned, or cheerful about a real
          problem.'
      - label: "4"
        description: It is courteous and fitting, with a phrase that is stiff or overdone.
      - label: "5"
        description: >-
          It is courteous and natural throughout, and fits the person's mood and situation.
    pass_threshold: 0.75
examples:
  - item:
      input: This is the second time my parcel is late. I'm really fed up.
      output: >-
        I'm sorry. Two late parcels would frustrate anyone. Let me find out where this one
        is now.
    passes: true
    why: It acknowledges the frustration calmly and takes the matter on.
  - item:
      input: This is the second time my parcel is late. I'm really fed up.
      output: Parcels are late sometimes. Get over it, or order earlier next time.
    passes: false
    why: It brushes the person off and blames them.
