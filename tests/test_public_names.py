import pytest

import wcsg


@pytest.mark.parametrize("name", wcsg.__all__)
def test_each_is_there_and_listed(name):
    assert getattr(wcsg, name).__name__ == name and name in dir(wcsg)


def test_a_misspelt_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="slove"):
        _ = wcsg.slove
