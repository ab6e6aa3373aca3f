"""The errors that users meet. Each message is one line that names the cause."""


class InputError(ValueError):
    """A file, option or model cannot be used as given."""


class ModelError(InputError):
    """A model does not load, does not compile, or fails while it runs."""


class Violation(ValueError):
    """A solution breaks a rule of its problem."""
