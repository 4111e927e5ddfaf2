- description: Quick and free, but it misses paraphrases and is fooled by a fact that is misapplied.
  definition:
    type: string_check
    name: Mentions the key fact
    input: "{{ sample.output_text }}"
    operation: ilike
    reference: "{{ item.key_fact }}"
    reference_separator: " | "

- description: Rewards wording that is close to the ideal reply, even when one wrong number changes its meaning.
  definition:
    type: text_similarity
    name: Close to the ideal reply
    input: "{{ sample.output_text }}"
    reference: "{{ expected }}"
    evaluation_metric: fuzzy_match
    pass_threshold: 0.5

- description: Looks for the policy's own words, so it likes replies that quote it, rightly or not.
  definition:
    type: text_similarity
    name: Uses the policy's words
    input: "{{ sample.output_text }}"
    reference: "{{ context }}"
    evaluation_metric: rouge_l
    pass_threshold: 0.25

- description: A model reads each reply against the policy. It runs as soon as a model is connected.
  definition:
    type: rubric
    name: Support reply is correct
    task: A support assistant's reply to a customer of an online shop.
    show:
      - {label: Customer, value: "{{ input }}"}
      - {label: Shop policy, value: "{{ context }}"}
      - {label: Reply, value: "{{ sample.output_text }}"}
    criteria:
      - name: Follows policy
        description: Everything that the reply states or promises agrees with the shop policy.
      - name: Complete and civil
        description: The reply answers every question that the customer asked, and is polite.
    scale: pass_fail
    levels:
      - {label: pass, description: The criterion is met.}
      - {label: fail, description: The criterion is not met.}
    pass_threshold: 1
