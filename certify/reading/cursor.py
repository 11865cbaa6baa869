"""A place in the tokens of one statement."""

from ..problem import limits
from ..problem.errors import InputError, LimitError
from .tokens import BRACKETS, Token


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        """There must be at least one."""
        last = tokens[-1]
        self._tokens = [*tokens, Token("end", None, last.end, last.end, last.source)]
        self._index = 0
        self._depth = 0
        self.token = tokens[0]

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self._index += 1
            self.token = self._tokens[self._index]
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    def expect(self, kind: str, wanted: str) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted)
        return self.advance()

    def unexpected(self, wanted: str) -> InputError:
        return self.token.error(f"expected {wanted}, found {self.token.quoted}")

    def peek(self, distance: int) -> Token:
        index = self._index + distance
        return self._tokens[index if 0 <= index < len(self._tokens) else -1]

    def _go_to(self, index: int) -> None:
        self._index, self.token = index, self._tokens[index]

    def _descend(self, levels: int = 1) -> None:
        """What takes more of Python's stack than a bracket does counts as several levels."""
        self._depth += levels
        if self._depth > limits.MAX_NESTING:
            cause = f"brackets and functions are nested too deeply; the limit is {limits.MAX_NESTING}"
            raise self.token.error(cause, LimitError)

    def _close(self, opening: Token) -> None:
        if self.token.kind == "end":
            raise opening.error(f"{opening.quoted} is never closed")
        if not self.accept(BRACKETS[opening.kind]):
            raise self.unexpected(f"'{BRACKETS[opening.kind]}'")
