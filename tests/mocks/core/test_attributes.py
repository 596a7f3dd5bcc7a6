"""What the bench replaces, it puts back as it was."""

from types import SimpleNamespace

import pytest

from isl976xx_mocks.core.attributes import replaced


def test_nested_replacements_are_undone_after_an_error():
    owner = SimpleNamespace(level=None)
    with replaced(owner, "level", 1):
        with pytest.raises(KeyError), replaced(owner, "level", 2):
            raise KeyError
        assert owner.level == 1
    assert owner.level is None


@pytest.mark.parametrize("name", ["inherited", "missing"])
def test_an_attribute_that_was_not_the_owners_own_is_removed(name):
    owner = type("Owner", (), {"inherited": 0})()
    with replaced(owner, name, 1):
        assert getattr(owner, name) == 1
    assert not vars(owner)
