"""Requests that cannot be met are refused before the work, and doubts are not called failures."""

import numpy
import pytest

from exactcake import InputError, allocate, assess, compare, example, hunt, prove
from exactcake.checker.report import Report
from exactcake.paper import sweep
from exactcake.plot import save_page
from exactcake.queries import CumulativeOracle


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder").mkdir()


@pytest.mark.parametrize(
    "words, cause",
    [
        ("prove moving-knife --agents 7 --require mms-fair --save c.xlsx", "writes JSON"),
        ("prove moving-knife --agents 7 --require mms-fair --save folder", "not a folder"),
        ("prove moving-knife --agents 7 --require mms-fair --out v.ics", "calendar"),
        ("paper --out folder", "not a folder"),
        ("paper --out e.ics", "calendar"),
        ("hunt pie-ratio --save h.xlsx", "writes JSON"),
        ("curve --example plateau --formula --csv", "writes LaTeX"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(refused, words, cause, tmp_path):
    # Any work would run into the time limit, and that would be the message.
    assert cause in refused(*words.split(), "--time-limit", "1e-9")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]


def test_python_refuses_a_missing_folder_before_the_work():
    with pytest.raises(InputError, match="there is no folder nope"):
        allocate(example("jfk"), "envy-free", proof="nope/x", time_limit="1e-9")
    with pytest.raises(InputError, match="there is no folder nope"):
        prove("moving-knife", 7, "mms-fair", smt="nope/x", time_limit="1e-9")


def test_a_dash_that_names_a_file_is_pointed_out(cli):
    *_, err = cli("mms", "--example", "plateau", "--proof", "-")
    assert "a file named -" in err


def test_csv_says_that_it_leaves_a_trace_out(cli):
    *_, err = cli(*["mms", "--example", "plateau", "--method", "appendix-a", "--trace", "--csv"])
    assert "only the main table" in err


def test_a_limit_does_not_refute_a_protocol():
    verdict = prove("stepping-knife", 2, "1-out-of-3", separation="1e-7")
    assert verdict.verdict == "undecided" and "limit" in verdict.reason


def test_a_float_does_not_refute_a_protocol():
    def thirds(oracles):
        x = oracles[0].cut(0, 1 / 3)
        return [(0, x), (x, 1)]

    verdict = prove(thirds, 2, "connected", separation=0)
    assert verdict.verdict == "undecided" and "not an exact number" in verdict.reason


def test_what_is_undecided_does_not_refute_a_conjecture():
    undecided = prove("stepping-knife", 2, "1-out-of-3", separation="1e-7")
    refuted = prove("cut-and-choose", 2, "equitable", separation=0)
    answers = [
        (undecided, "undecided"),
        (Report((), (), ("the rest",), complete=False), "undecided"),
        (refuted, "fails"),
        (Report(("it overlaps",), (), ()), "fails"),
    ]
    for answer, status in answers:
        (finding,) = sweep(lambda instance, answer=answer: answer, count=1)
        assert finding.counts[status] == 1


def test_an_array_is_no_answer_to_a_conjecture():
    with pytest.raises(InputError, match="True, False or None; got ndarray"):
        sweep(lambda instance: numpy.array([True, False]), count=1)
    assert sweep(lambda instance: numpy.array([True, True]).all(), count=1)


def test_a_protocol_that_yields_is_reported_on_like_any_other(cli_json, refused, tmp_path):
    source = "def halves(oracles):\n    print('hello')\n    yield (0, '1/3')\n    yield ({}, 1)\n"
    (tmp_path / "good.py").write_text(source.format("'2/3'"))
    (tmp_path / "bad.py").write_text(source.format("1 // 0").replace("print", "str"))
    assert cli_json("protocol", "good.py:halves", "--example", "plateau")["format"] == 1
    assert "bad.py, line 4: Zero" in refused("protocol", "bad.py:halves", "--example", "plateau")


def test_a_cumulative_oracle_refuses_impossible_queries():
    oracle = CumulativeOracle(lambda x: x, lambda y: y)
    with pytest.raises(InputError, match="after its end"):
        oracle.eval(1, 0)
    with pytest.raises(InputError, match="negative"):
        oracle.cut("1/2", "-1/4")


def test_a_number_is_no_property():
    plateau = example("plateau")
    with pytest.raises(InputError, match="name the properties"):
        assess(plateau, allocate(plateau), 5)


@pytest.mark.parametrize(
    "experiment",
    [
        lambda heard: sweep("3.8", count=2, progress=heard),
        lambda heard: hunt("ratio", steps=20, progress=heard),
    ],
)
def test_an_experiment_tells_a_function_of_its_progress(experiment, monkeypatch):
    monkeypatch.setattr("exactcake.model.progress._REPORT_SECONDS", 0)
    lines = []
    experiment(lines.append)
    assert lines and all(isinstance(line, str) for line in lines)


def test_a_page_refuses_a_result_for_another_setting():
    plateau = example("plateau")
    with pytest.raises(InputError, match=r"is for a cake .* is a pie"):
        save_page(plateau.replace(shape="pie"), allocate(plateau), "page.html")


def test_a_comparisons_page_has_the_papers_bound(tmp_path):
    plateau = example("plateau")
    save_page(plateau, compare(plateau, epsilon="1/8"), "page.html")
    assert "bound (result 3.6)" in (tmp_path / "page.html").read_text()
