"""The table of options agrees with the manual, the Python signatures and the messages."""

import inspect
import re
import typing
from pathlib import Path

import fmlbr as package
import pytest
from fmlbr._native import Job
from fmlbr._options import get_table

ROOT = Path(__file__).resolve().parents[2]


def flags(job):
    return {keyword.replace("_", "-") for keyword in get_table(job)}


def read_manual():
    """For each option in the manual's tables, the jobs that it is said to be for."""
    rows = re.findall(
        r"^\| `(?:-o`, `)?--([a-z-]+)[^`]*` \| ([^|]+) \|", (ROOT / "docs/command.md").read_text("utf-8"), re.M
    )
    manual = {}
    for name, cell in rows:
        jobs = set(re.findall(r"`(\w+)`", cell))
        manual.setdefault(name, set()).update(set(Job.__members__) - jobs if cell.startswith("all") else jobs)
    return manual


@pytest.mark.parametrize("job", Job)
def test_the_manual_and_the_help_list_exactly_the_options_of_a_job(fmlbr, job):
    assert {name for name, jobs in read_manual().items() if job.name in jobs} == flags(job) | {"quiet"}
    shown = re.findall(r"^  (?:-\w,)?--([a-z-]+)", fmlbr(f"{job.name} --help").stdout, re.M)
    assert set(shown) == flags(job) | {"quiet", "help"}


@pytest.mark.parametrize("job", Job)
def test_python_has_a_type_and_help_for_every_option_of_a_job(job):
    function = getattr(package, job.name)
    parameters = inspect.signature(function).parameters
    shared = getattr(package._options, re.fullmatch(r"Unpack\[(\w+)\]", parameters["options"].annotation)[1])
    keywords = set(get_table(job)) - {"from", "to"}
    assert keywords <= {*parameters, *typing.get_type_hints(shared)}
    assert all(f"- {keyword}: " in function.__doc__ for keyword in keywords)


def test_messages_name_only_options_of_the_table_and_spell_no_flag_themselves():
    for file in (ROOT / "src").rglob("*.cxx"):
        source = file.read_text("utf-8")
        assert set(re.findall(r'Named\("([^"]*)"\)', source)) <= flags(None), file
        if file.parent.name != "command":
            assert not re.findall(r'^(?! *(?:"  |/?\*|//)).*"[^"\n]*(?<![\w-])--[a-z][^"\n]*"', source, re.M), file


def test_one_message_names_a_flag_in_the_command_and_a_keyword_in_python(fmlbr):
    assert "--max-length takes a finite number" in fmlbr.refuses("distance a.mha --max-length=-1 -o d.mha")
    with pytest.raises(package.InputError, match="`max_length` takes a finite number"):
        package.distance("a.mha", max_length=-1)


def test_a_file_name_that_looks_like_a_flag_is_quoted_as_it_is():
    with pytest.raises(package.InputError, match="a --mask b.mha"):
        package.distance("a --mask b.mha", [(0, 0)])
