"""The manual's examples do what it says."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import fmlbr as package
import pytest

ROOT = Path(__file__).resolve().parents[2]
NUMBER = r"\d+(?:\.\d+)?"


def read_blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def split_commands(block):
    return [words for line in block.replace("\\\n", " ").splitlines() if (words := shlex.split(line, comments=True))]


def test_the_tutorial_runs_and_prints_what_it_shows(fmlbr, capsys):
    shutil.copy(ROOT / "examples" / "stenosis.py", ".")
    names, compared = {}, 0
    for language, block in read_blocks(ROOT / "docs" / "tutorial.md"):
        if language == "sh":
            for program, *words in split_commands(block):
                if program == "python":
                    subprocess.run([sys.executable, *words], check=True)
                else:
                    assert fmlbr("", *words).stderr == ""
        elif language == "python":
            exec(block, names)
        elif language == "text":
            printed = capsys.readouterr().out
            assert re.sub(NUMBER, "#", printed) == re.sub(NUMBER, "#", block)
            for found, shown in zip(re.findall(NUMBER, printed), re.findall(NUMBER, block), strict=True):
                # The page says that last digits may differ.
                assert float(found) == pytest.approx(float(shown), rel=0.03, abs=0.11 if "." in shown else 1), printed
            compared += 1
    assert compared == 3
    assert names["narrowing"]["percent_by_diameter"] == pytest.approx(50, abs=3)
    assert names["tree"].branches[0].narrowing.percent_by_area == pytest.approx(75, abs=3)


def test_the_guide_to_python_runs(fmlbr, phantom):
    shutil.copy(phantom.file, "phantom.mha")
    # The example of ITK's wrapping needs a wrapped ITK.
    blocks = [code for language, code in read_blocks(ROOT / "docs" / "python.md") if language == "python"]
    names = {"fmlbr": package}
    exec("\n".join(code for code in blocks if "itk." not in code), names)
    assert names["right"].points[-1] == pytest.approx(phantom.tips[1])


def test_every_command_in_the_manual_has_only_options_of_its_job(fmlbr):
    helps, count = {}, 0
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        text = page.read_text(encoding="utf-8").replace("\\\n", " ")
        for job, rest in re.findall(r"(?:^|`|\$ )fmlbr +([a-z]+) ([^`\n]*)", text, re.MULTILINE):
            helps[job] = helps.get(job) or fmlbr(f"{job} --help").stdout
            assert set(re.findall(r"--[a-z-]+", rest)) <= set(re.findall(r"--[a-z-]+", helps[job])), (page.name, rest)
            count += 1
    assert count > 10
