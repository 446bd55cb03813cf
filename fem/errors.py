"""The one error that the solver raises for a model that it cannot accept."""


class ModelError(ValueError):
    """The model is wrong or incomplete. The message gives the cause and the remedy."""
