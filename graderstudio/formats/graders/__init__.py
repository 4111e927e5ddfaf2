"""Files that hold grader definitions: ours, OpenAI's, matchspec's and promptfoo's."""
