"""What a symbol stands for, in one language or in each of those that handouts come in."""

from collections.abc import Mapping

from symtherm.quantities import ModelError, one_of

LANGUAGES = ("en", "de", "nl")
MAX_MEANING = 300
#: The text in each language that has one.
Meaning = dict[str, str]


def checked_meaning(name: str, given: object) -> Meaning:
    """Return a text, or {language: text}, as a meaning."""
    texts: Mapping = given if isinstance(given, Mapping) else {"en": given}
    for language, text in texts.items():
        one_of(f"A language of the meaning of '{name}'", language, LANGUAGES)
        if not isinstance(text, str):
            raise ModelError(f"The meaning of '{name}' must be text, not {text!r}. For a value, use set.")
        if len(text) > MAX_MEANING:
            raise ModelError(f"The meaning of '{name}' is longer than {MAX_MEANING} characters. Shorten it.")
    return {language: " ".join(text.split()) for language, text in texts.items() if text.strip()}


def in_language(meaning: Meaning, language: str) -> str:
    """Return a meaning in a language, or else in the first that it has."""
    return meaning.get(language) or next(iter(meaning.values()))
