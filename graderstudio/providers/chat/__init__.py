"""Chat requests and replies, adapted to what each model accepts."""
