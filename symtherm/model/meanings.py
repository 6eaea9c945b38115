"""What a symbol stands for, in one language or in each of those that handouts come in, and its own LaTeX."""

from collections.abc import Mapping

from symtherm.quantities import ModelError, checked_latex, one_of, question_math

LANGUAGES = ("en", "de", "nl")
MAX_MEANING = 300
#: The text in each language that has one.
Meaning = dict[str, str]


def checked_description(name: str, given: object) -> tuple[Meaning | None, str | None]:
    """Return the meaning and the LaTeX in an argument of ``describe``. None stands for one that it leaves as it is."""
    if not isinstance(given, Mapping) or "latex" not in given:
        return _checked_meaning(name, given), None
    texts = dict(given)
    latex = texts.pop("latex")
    if not isinstance(latex, str):
        raise ModelError(f"The LaTeX of '{name}' must be text, not {latex!r}.")
    if latex:
        latex = checked_latex(latex, f"The LaTeX of '{name}'")
    return _checked_meaning(name, texts) if texts else None, latex


def _checked_meaning(name: str, given: object) -> Meaning:
    """Return a text, or {language: text}, as a meaning."""
    texts: Mapping = given if isinstance(given, Mapping) else {"en": given}
    for language, text in texts.items():
        one_of(f"A language of the meaning of '{name}'", language, (*LANGUAGES, "latex"))
        if not isinstance(text, str):
            raise ModelError(f"The meaning of '{name}' must be text, not {text!r}. For a value, use set.")
        if len(text) > MAX_MEANING:
            raise ModelError(f"The meaning of '{name}' is longer than {MAX_MEANING} characters. Shorten it.")
        question_math(text, f"The mathematics in the meaning of '{name}'")
    return {language: " ".join(text.split()) for language, text in texts.items() if text.strip()}


def in_language(meaning: Meaning, language: str) -> str:
    """Return a meaning in a language, or else in the first that it has."""
    return meaning.get(language) or next(iter(meaning.values()))
