"""Reads a VNN-LIB file as a formula over the elements X_i of the input and Y_i of the output."""

import dataclasses
import itertools
import re
from fractions import Fraction
from pathlib import Path

from abound._errors import Error

_TOKEN = re.compile(r";.*|[()]|[^\s();]+")
_NUMBER = re.compile(r"[-+]?(\d{1,400}\.?\d{0,1100}|\.\d{1,1100})([eE][-+]?\d{1,3})?", re.ASCII)
_NAME = re.compile(r"([XY])_(0|[1-9]\d{0,8})", re.ASCII)
_DEEPEST = 100
_OPPOSITES = {"<=": ">", ">=": "<", "<": ">=", ">": "<=", "=": "!=", "!=": "="}


@dataclasses.dataclass(frozen=True)
class Element:
    tensor: str  # X or Y.
    position: int


@dataclasses.dataclass(frozen=True)
class Call:
    """Arithmetic, a comparison of two terms, or `and` or `or` of formulas."""

    operator: str
    operands: tuple["Term", ...]


Term = Fraction | Element | Call


def negation(formula: Term) -> Call:
    assert isinstance(formula, Call)
    if formula.operator in _OPPOSITES:
        return Call(_OPPOSITES[formula.operator], formula.operands)
    return Call(
        "or" if formula.operator == "and" else "and", tuple(map(negation, formula.operands))
    )


@dataclasses.dataclass
class _Form:
    """A word, or else a list in brackets."""

    line: int
    word: str | None = None
    items: list["_Form"] = dataclasses.field(default_factory=list)


class Property:
    """`formula` holds at the counterexamples."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.elements: set[Element] = set()
        asserted: list[Term] = []
        for command in self._forms():
            words = [item.word for item in command.items]
            if words[:1] == ["assert"] and len(words) == 2:
                asserted.append(self._formula(command.items[1]))
            elif words[:1] == ["declare-const"] and words[2:] == ["Real"]:
                self.elements.add(self._element(command.items[1]))
            elif words[:1] not in (["set-logic"], ["set-info"], ["check-sat"], ["get-model"]):
                raise self._error(command, "expected (declare-const NAME Real) or (assert FORMULA)")
        if not asserted:
            raise Error(f"{path}: there is no assertion")
        self.formula = Call("and", tuple(asserted))

    def _error(self, form: _Form, message: str) -> Error:
        return Error(f"{self.path}:{form.line}: {message}")

    def _forms(self) -> list[_Form]:
        data = self.path.read_bytes()
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        opened = [_Form(0)]
        # str.splitlines would end a comment at a form feed too.
        for number, line in enumerate(re.split(r"\r\n?|\n", data.decode(encoding, "replace")), 1):
            for token in _TOKEN.findall(line):
                if token == ")":
                    if len(opened) == 1:
                        raise self._error(_Form(number), "this ')' closes nothing")
                    opened.pop()
                elif not token.startswith(";"):
                    form = _Form(number, None if token == "(" else token)
                    opened[-1].items.append(form)
                    opened += [form] * (token == "(")
                if len(opened) > _DEEPEST:
                    raise self._error(opened[-1], f"brackets nest deeper than {_DEEPEST}")
        if len(opened) > 1:
            raise self._error(opened[-1], "this '(' is never closed")
        return opened[0].items

    def _element(self, form: _Form) -> Element:
        if match := _NAME.fullmatch(form.word or ""):
            return Element(match[1], int(match[2]))
        raise self._error(form, "expected a name such as X_0 or Y_3")

    def _formula(self, form: _Form) -> Term:
        operator, rest = form.items[0].word if form.items else None, form.items[1:]
        if operator == "not" and len(rest) == 1:
            return negation(self._formula(rest[0]))
        if operator in ("and", "or") and rest:
            return Call(operator, tuple(map(self._formula, rest)))
        if operator in ("<=", ">=", "<", ">", "=") and len(rest) >= 2:
            pairs = itertools.pairwise(map(self._term, rest))
            return Call("and", tuple(Call(operator, pair) for pair in pairs))
        raise self._error(form, "expected a comparison, or one of and, or, not")

    def _term(self, form: _Form) -> Term:
        if form.word and _NUMBER.fullmatch(form.word):
            return Fraction(form.word)
        if form.word:
            if (element := self._element(form)) not in self.elements:
                raise self._error(form, f"{form.word} is not declared")
            return element
        operator = form.items[0].word if form.items else None
        operands = tuple(map(self._term, form.items[1:]))
        if operator not in ("+", "-", "*") or not operands:
            raise self._error(form, "expected a number, a name, or one of + - *")
        if operator != "-" or len(operands) > 1:
            return Call(operator, operands)
        (only,) = operands
        return -only if isinstance(only, Fraction) else Call("-", (Fraction(0), only))
