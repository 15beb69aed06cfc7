import pytest

from maxcut_ta.problems import sdp_route


@pytest.fixture
def low_rank_only(monkeypatch):
    monkeypatch.setattr(sdp_route, "MOST_CONSTRAINTS", -1)


@pytest.fixture(params=["either step", "low rank"])
def each_route(request):
    """Small problems take the Newton step, and the low-rank one must answer them rightly too."""
    if request.param == "low rank":
        request.getfixturevalue("low_rank_only")
