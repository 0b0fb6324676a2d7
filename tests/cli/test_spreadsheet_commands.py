from pathlib import Path

import pytest

import linewright as lw
from linewright.instances.checking import read_solution
from linewright.instances.records import as_document
from linewright.reports.writing import write_json

STUDY = "Task,Effort,Predecessors,Station,Zone\nA,4,,1,x\nB,5,A,1,\nC,6,B,2,\n"
OPTIONS = ("--set", "cycle_time=10", "--column", "time=Effort")


def test_check_scores_todays_line_and_says_what_was_read(cli):
    Path("study.csv").write_text(STUDY)
    outcome = cli("check", "study.csv", *OPTIONS, "--json")
    assert (outcome.status, outcome.json["objective"]) == (0, 2)
    assert "time 'Effort'" in outcome.err
    assert "Warning: column 'Zone' looks like a constraint" in outcome.err


def test_solve_reads_a_table_and_starts_from_its_own_csv(cli):
    Path("study.csv").write_text(STUDY)
    assert "time 'Effort'" in cli("solve", "study.csv", *OPTIONS, "--method", "mip", "--out", "r.csv").out
    again = cli("solve", "study.csv", *OPTIONS, "--method", "mip", "--start", "r.csv")
    assert again.status == 0
    assert "no change" in again.out


def test_convert_both_ways_but_never_over_its_input(cli):
    Path("study.csv").write_text(STUDY)
    assert cli("convert", "study.csv", *OPTIONS, "--out", "a.xlsx").status == 0
    assert cli("convert", "a.xlsx", "--out", "a.json").status == 0
    assert lw.read("a.json") == lw.read("a.xlsx")
    assert [task.time for task in lw.read("a.json").tasks] == [4, 5, 6]
    assert "never overwritten" in cli("convert", "a.xlsx", "--out", "a.xlsx").err


@pytest.mark.parametrize("line", ["plant.xlsx", "example:plant"])
def test_a_balance_and_the_orders_beside_it_become_a_sequence(cli, line):
    cli("example", "plant", "--out", "plant.xlsx")
    write_json(as_document(read_solution(lw.read("plant.xlsx"), None)), Path("today.json"))
    settings = ("--set", "cycle_time=65", "--set", "length=80", "--set", "stations.2.length=90")
    outcome = cli("convert", line, "--balance", "today.json", *settings, "--out", "day.xlsx")
    assert "Waiting across sides is not carried over" in outcome.err
    assert "Warning" not in outcome.err
    day = lw.read("day.xlsx")
    assert (day.launch_interval, len(day.orders), len(day.spacing), len(day.previous)) == (65, 24, 1, 3)
    assert [station.length for station in day.stations] == [80, 90, 80, 80, 80, 80]
    assert day.stations[0].times == {"City": 56, "Tour": 60, "Electric": 56}
    assert lw.to_sequencing(line, "today.json").orders == day.orders
