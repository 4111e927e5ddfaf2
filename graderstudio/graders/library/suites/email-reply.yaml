title: E-mail reply
description: >-
  Checks that a reply opens with a greeting, has from 50 to 200 words and ends with a
  sign-off and a name. All three are needed to pass.
inputs:
  sample.output_text: The e-mail reply.
graders:
  - type: phrases
    name: Greeting
    weight: 1
    rule: starts_with
    phrases:
      - Hello
      - Hi
      - Dear
      - Good morning
      - Good afternoon
      - Good evening
  - type: length
    name: 50 to 200 words
    weight: 1
    minimum: 50
    maximum: 200
  - type: regex
    name: Signature
    weight: 1
    config:
      pattern: \b(regards|wishes|best|sincerely|thanks|thank you)[,.!]?\s*(\n.+){1,5}\s*$
      flags: i
pass_threshold: 1
examples:
  - item:
      output: |-
        Hello Sam,

        I'm sorry that your lamp arrived with a cracked shade. I have sent a replacement today, and it should reach you by Friday. You don't need to return the broken one.

        You will get a tracking link by e-mail this evening. If anything else is wrong, reply to this message and I will sort it out.

        Kind regards,
        Priya
    passes: true
    why: It has a greeting, a signature and a suitable length.
  - item:
      output: |-
        Hello Sam,

        I'm sorry that your lamp arrived with a cracked shade. I have sent a replacement today, and it should reach you by Friday. You don't need to return the broken one.

        You will get a tracking link by e-mail this evening. If anything else is wrong, reply to this message and I will sort it out.
    passes: false
    why: It has no signature.
  - item:
      output: |-
        Hi Sam,

        A new lamp is on its way.

        Best,
        Priya
    passes: false
    why: It is too short.
