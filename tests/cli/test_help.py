"""The help: in groups, with the paper's first, and fit for any console."""

import re

import pytest

from poeverlein.cli.app import command

COMMANDS = command().commands


def groups(text):
    """The first word of each entry, by heading."""
    sections = re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.M)
    return {heading: re.findall(r"^  (\S+)", body, re.M) for heading, body in sections}


def test_the_papers_commands_come_first(cli):
    found = groups(cli("--help").out)
    del found["Options"]
    first, *_, last = found
    assert found[first][:4] == ["reproduce", "figure", "verify", "trace"]
    assert last.startswith("Beyond the paper")
    assert "link" in found[last]
    assert sorted(name for names in found.values() for name in names) == sorted(COMMANDS)


def test_the_options_that_the_paper_has_come_first(cli):
    found = groups(cli("trace --help").out)
    beyond = [flag for heading in found if "Beyond the paper" in heading for flag in found[heading]]
    every = [flag for flags in found.values() for flag in flags]
    assert every[-len(beyond) :] == beyond
    assert {"--method", "--profile", "--place", "--earth", "--collisions"} <= set(beyond)
    assert not {"--incidence", "--mode", "--frequency-mhz", "--dip", "--drawing"} & set(beyond)
    assert max(map(len, found.values())) <= 6


@pytest.mark.parametrize("name", COMMANDS)
def test_every_argument_and_flag_is_in_one_group(cli, name):
    found, parameters = groups(cli(f"{name} --help").out), COMMANDS[name].params
    flags = [flag for p in parameters for flag in p.opts if flag.startswith("--")]
    assert len(found.pop("Arguments", [])) == len(parameters) - len(flags)
    assert next(iter(found.items())) == ("Options", ["-h,"])  # programs look below this heading
    assert sorted(flag for listed in found.values() for flag in listed) == sorted([*flags, "-h,"])


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_a_plain_console_and_cuts_nothing_short(cli, name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = cli(f"{name} --help").out
    assert text.isascii()
    assert not re.search(r"--[\w-]*-$|\w\.\.\.$", text, re.M)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_with_real_options(cli, name):
    text = cli(f"{name} --help").out
    example, _, options = text.partition("Example:")[2].partition("\n\n")
    assert f"poeverlein {name}" in example
    assert all(word in options for word in example.split() if word.startswith("--"))
    assert max(map(len, text.splitlines())) <= 80
