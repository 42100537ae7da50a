"""The guided fit: the paper's problem, with evidence setting its weights."""
