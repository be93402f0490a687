"""The little that steinerdb knows of English, to read a question."""

# The words that hold a question together, and say nothing of its subject.
_KINDS = {
    "articles and quantities": "a an the all any both each either every few many more most much no other some such",
    "pointing": "also same that there these this those too",
    "questions": "how what when where which who whom whose why",
    "pronouns": "he her him his i it its me my our she their them they us we you your",
    "auxiliaries": "am are be been being did do does had has have is was were",
    "modals": "can could may might must should will would",
    "prepositions": "about after against along among around as at before between by during for from in into of on",
    "further prepositions": "over through to together under with within without",
    "conjunctions": "and because but if nor not or so than then while",
}
FUNCTION_WORDS = frozenset(word for kind in _KINDS.values() for word in kind.split())
POSSESSIVE = "'s"
SHORTEST_SINGULAR = 3  # "is" and "gas" are no plurals


def singulars(word: str) -> list[str]:
    """What it may be the plural of, by its ending alone."""
    endings = {"s": "", "es": "", "ies": "y"}
    forms = [word.removesuffix(ending) + other for ending, other in endings.items() if word.endswith(ending)]
    return [form for form in forms if len(form) >= SHORTEST_SINGULAR]
