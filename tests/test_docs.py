"""The manual's examples run, and print what it shows."""

import doctest
import re
import shutil
import subprocess
import sys

import pytest

import poeverlein as pv
from poeverlein import figures
from support import ROOT

PAGES = {
    path.name: path
    for path in [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
}
NUMBER = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")
PROGRESS = re.compile(r"^\w+: .*\b\d+ s$", re.M)  # which a busy machine shows


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text("utf-8"), re.S)


def with_examples(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)])


@pytest.fixture(autouse=True)
def beside_the_data(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@with_examples("console")
def test_commands(page, cli):
    for example in "".join(blocks(page, "console")).split("$ poeverlein ")[1:]:
        line, _, shown = example.partition("\n")
        result = cli(line)
        printed = PROGRESS.sub("", result.err) + result.out
        assert NUMBER.sub("#", printed).split() == NUMBER.sub("#", shown).split(), line
        for ours, theirs in zip(NUMBER.findall(printed), NUMBER.findall(shown), strict=True):
            last_digit = 10.0 ** -len(theirs.partition(".")[2])  # it may round either way
            assert float(ours) == pytest.approx(float(theirs), abs=1.01 * last_digit), line


@with_examples("pycon")
def test_python(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, page, 0
    )
    assert doctest.DocTestRunner().run(examples) == (0, len(examples.examples))


def test_links_lead_somewhere():
    links = [
        path.parent / target
        for path in PAGES.values()
        for target in re.findall(r"\]\(([^)#]+)", path.read_text("utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []
    assert {link.name for link in links} >= {path.name for path in (ROOT / "figures").glob("*.png")}


def test_every_public_name_is_in_the_manual():
    text = PAGES["python.md"].read_text("utf-8")
    assert [
        name for name in pv.__all__ + figures.__all__ + pv.steps.__all__ if f"`{name}`" not in text
    ] == []


def test_every_public_name_is_in_the_reference():
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs" / "reference").glob("*.rst"))
    listed = re.findall(r"^\.\. (?:auto\w+|data):: (?:poeverlein\.)?(\w+)$", text, re.M)
    assert sorted(listed) == sorted(pv.__all__)


def test_the_citation_and_the_changelog_are_of_this_version():
    assert f"\nversion: {pv.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert (
        re.findall(r"^## (.*)", PAGES["CHANGELOG.md"].read_text("utf-8"), re.M)[0] == pv.__version__
    )


def test_the_figures_need_no_import_of_their_own():
    program = "import poeverlein; print(poeverlein.figures.plot_rays.__name__)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "plot_rays\n"
