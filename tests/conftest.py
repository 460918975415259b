import pytest
from verification_page import PAGE, SUBJECTS, Recorder, worst_of

from femcore.cli import main
from femcore.view import ViewError, probe


def pytest_addoption(parser):
    parser.addoption("--write-verification", action="store_true", help="rewrite docs/verification.md")


def pytest_configure(config):
    config.addinivalue_line("markers", "problem(subject, name, source): a row of docs/verification.md")
    if config.getoption("--write-verification"):
        config.pluginmanager.register(Recorder())


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Run the command in an empty folder; give its status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def renderer():
    try:
        probe.require_rendering(window=False)
    except ViewError:
        pytest.skip("nothing renders here: no display, EGL or OSMesa")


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
