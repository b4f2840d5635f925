"""The De Bruijn view: a term just as the kernel holds it."""

from bmeta import kernel as k

_INFIX: dict[type, str] = {
    k.And: "&", k.Implies: "=>", k.Eq: "=", k.In: ":", k.Pair: "|->", k.Product: "*",
}  # fmt: skip
_PREFIX: dict[type, str] = {k.Not: "not", k.Forall: "!", k.Choice: "choice", k.Pow: "POW"}


def show_indexes(subject: k.Term | k.Sequent | k.Theorem) -> str:
    """Writes a term or a sequent with its indexes.

    >>> show_indexes(k.Forall(k.In(k.Var(1), k.Var(2))))
    '!(1 : 2)'
    """
    match subject:
        case k.Sequent() | k.Theorem():
            hypotheses = ", ".join(map(show_indexes, subject.hypotheses))
            return f"{hypotheses} |- {show_indexes(subject.conclusion)}".lstrip()
        case k.Var(index):
            return str(index)
        case k.PredVar(name):
            return name
        case k.BigElement(name):
            return f"big({name})"
        case k.Big():
            return "BIG"
        case k.Comprehension(domain, body):
            return f"{{{show_indexes(domain)} | {show_indexes(body)}}}"
    if type(subject) in _PREFIX:
        return f"{_PREFIX[type(subject)]}({show_indexes(subject.parts[0])})"
    return f" {_INFIX[type(subject)]} ".join(
        [f"({show_indexes(p)})" if type(p) in _INFIX else show_indexes(p) for p in subject.parts]
    )
