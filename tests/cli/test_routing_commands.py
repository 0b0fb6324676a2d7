import csv
import json
from pathlib import Path

from python_calamine import CalamineWorkbook

SHORT = ("example:fms-fitted", "--set", "horizon=20000", "--set", "warm_up=1000", "--replications", 3)


def test_the_summary_compares_policies_and_names_the_bottleneck(cli):
    outcome = cli("simulate", *SHORT, "--policy", "random", "--policy", "best")
    assert outcome.status == 0
    for words in ("best has a throughput", "percent more than random", "VTC1, VTC2", "% of capacity"):
        assert words in outcome.out


def test_every_format_holds_the_same_figures(cli):
    files = [word for suffix in ("json", "csv", "xlsx", "html") for word in ("--out", f"run.{suffix}")]
    outcome = cli("simulate", *SHORT, "--policy", "paper", "--param", "delta=0", "--json", *files)
    document = outcome.json
    assert document == json.loads(Path("run.json").read_text())
    assert document["parameters"]["paper"]["delta"] == 0
    figures = document["policies"]["paper"]
    assert list(figures["utilisation"]) == ["VTC", "VMC", "HMC", "SHP"]
    (row,) = csv.DictReader(Path("run.csv").read_text(encoding="utf-8-sig").splitlines())
    assert abs(float(row["Cycle time"]) - figures["cycle_time"]["mean"]) < 1e-3
    assert "Machines" in CalamineWorkbook.from_path("run.xlsx").sheet_names
    assert "VTC1" in Path("run.html").read_text()


def test_a_policy_from_a_file_may_print(cli):
    Path("mine.py").write_text(
        "def first(d):\n    print('hello')\n    return [min(o) for o in d.part.plans[0]]\n"
    )
    outcome = cli("simulate", *SHORT, "--policy", "mine.py:first", "--json")
    assert outcome.json["machines"]["first"]["VTC2"]["busy"] == 0
    assert "hello" in outcome.err


def test_bad_input_names_the_file_and_the_key(cli):
    outcome = cli("simulate", "example:fms-fitted", "--set", "arrival_interval=null")
    assert outcome.status == 2
    assert "example:fms-fitted: a simulation needs 'arrival_interval'" in outcome.err


def test_a_plan_is_shown_and_checks(cli):
    solved = cli("solve", "example:fms-printed", "--method", "heuristic", "--out", "plan.json")
    assert "largest load 1,995 for 100 units" in solved.out
    assert cli("check", "example:fms-printed", "plan.json").status == 0
    assert "its quantity is 27" in cli("check", "example:fms-fitted", "plan.json").out
