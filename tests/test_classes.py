"""The stand-in for `typing.NamedTuple` behaves as that does."""

import pickle

import pytest

from vliwsched.support.classes import NamedTuple


class Pair(NamedTuple):
    """Two numbers."""

    first: int
    second: int = 2

    @property
    def total(self):
        return self.first + self.second


def test_a_named_tuple_has_defaults_methods_and_a_home():
    pair = Pair(1)
    assert pair == (1, 2) and pair._replace(second=5).total == 6
    assert (repr(pair), Pair.__doc__) == ("Pair(first=1, second=2)", "Two numbers.")
    assert type(pickle.loads(pickle.dumps(pair))) is Pair
    with pytest.raises(AttributeError):
        pair.third = 3
