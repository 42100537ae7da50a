"""The public `fit`, `load` and `Result`, which join the layers below."""
