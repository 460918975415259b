import pytest
from verification_page import PAGE, SUBJECTS, Recorder, worst_of


def pytest_addoption(parser):
    parser.addoption("--write-verification", action="store_true", help="rewrite docs/verification.md")


def pytest_configure(config):
    config.addinivalue_line("markers", "problem(subject, name, source): a row of docs/verification.md")
    if config.getoption("--write-verification"):
        config.pluginmanager.register(Recorder())


@pytest.fixture
def verify(request):
    """Assert that values meet their reference, and enter them in docs/verification.md."""
    subject, name, source = request.node.get_closest_marker("problem").args
    assert subject in SUBJECTS

    def compare(quantity, found, expected, rel=None, abs=None):
        assert found == pytest.approx(expected, rel=rel, abs=abs)
        record = [subject, name, source, quantity, *worst_of(found, expected, rel, abs)]
        request.node.user_properties.append(("verified", record))
        if not request.config.getoption("--write-verification"):
            page = PAGE.read_text(encoding="utf-8")
            assert f"**{name}.** {source} |" in page and f"| {quantity} |" in page, "run `make verification`"

    return compare
