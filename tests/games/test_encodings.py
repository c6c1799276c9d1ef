"""The encodings keep to what every version of clingo grounds."""

import pytest
from clingo.ast import Sign, Transformer, parse_string
from helpers import ROOT


class NegatedAnonymous(Transformer):
    def __init__(self):
        self.lines = []

    def visit_Literal(self, literal, is_negated=False):
        self.visit_children(literal, is_negated=literal.sign != Sign.NoSign)
        return literal

    def visit_Variable(self, variable, is_negated=False):
        if is_negated and variable.name == "_":
            self.lines.append(variable.location.begin.line)
        return variable


def lines_at_fault(source):
    parse_string(source, finder := NegatedAnonymous())
    return finder.lines


@pytest.mark.parametrize("path", sorted(ROOT.glob("encodings/*.lp")), ids=lambda path: path.stem)
def test_no_anonymous_variable_is_negated(path):
    """clingo 6 refuses that."""
    assert lines_at_fault(path.read_text()) == []


def test_the_finder_finds():
    assert lines_at_fault("a :- p(_), not q(X) : r(X, _).\nb :- not p(f(_)).") == [2]
