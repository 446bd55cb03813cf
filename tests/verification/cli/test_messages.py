"""Errors fit a terminal, and stay in one line for a log."""

import sys

import pytest

from verification.cli.messages import wrap

BLOCK = ("block", "--material", "sugi", "--size", "1,2")
LONG = [
    (*BLOCK, "--centre", "0,0", "--method", "q8", "--divisions", 5000),
    (*BLOCK, "--centre", "0,0", "--plate-width", "wide"),  # found by the parser
    ("reference", "disk", "--material", "sugi", "--at", "0,0"),
]


@pytest.mark.parametrize("words", LONG)
def test_an_error_is_wrapped_on_a_terminal_alone(woodfem, monkeypatch, words):
    logged = woodfem(*words)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "50")
    shown = woodfem(*words)
    assert (logged.status, shown.status) == (2, 2)
    assert logged.err.startswith("woodfem: ")
    assert logged.err.splitlines() == [" ".join(shown.err.splitlines())]
    assert max(map(len, shown.err.splitlines())) <= 50 < len(logged.err)


def test_a_typed_path_with_blanks_stays_whole(woodfem, monkeypatch, tmp_path):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "20")
    path = tmp_path / "my results of May" / "the first run.csv"
    error = woodfem("converge", path).err
    assert str(path) in error
    assert error.count("\n") > 2


@pytest.mark.parametrize(
    "whole",
    [
        "/a/long-path/with-hyphens/to/results.csv",
        "1.25e-07",
        "859 GB",
        "0.5 %",
        "184.9 ± 0.1",
        "(400, -1e-3)",
        "`woodfem list materials`",
        "'tip deflection (mm)'",
        "--cells COL --dimension 1",
        "--size 'mesh size' --ratio R",
        "pip install 'woodfem[cluster]'",
        'mesh = "a board.msh"',
    ],
)
def test_what_may_be_copied_is_never_broken(whole):
    lines = wrap(f"The solver's advice: {whole}. That's all.", 1).splitlines()
    assert lines == ["The", "solver's", "advice:", f"{whole}.", "That's", "all."]


def test_lines_and_their_indents_are_kept():
    assert wrap("Two faults:\n  one two\n\n  three", 7) == (
        "Two\nfaults:\n  one\ntwo\n\n  three"
    )


def test_wide_characters_count_twice():
    assert wrap("杉材 杉材 杉材", 9) == "杉材 杉材\n杉材"


@pytest.mark.parametrize("words", [(), ("sweep",), ("reference",)])
def test_no_command_gives_the_list_of_them(woodfem, words):
    run = woodfem(*words)
    assert run.status == 2
    assert "\nCommands:\n" in run.err


def test_ctrl_c_gives_status_130(woodfem, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("verification.specimens.block", interrupt)
    assert woodfem(*BLOCK, "--centre", "0,0").status == 130
