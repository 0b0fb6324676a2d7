"""Whatever a file holds, reading it gives an instance or a LinewrightError."""

import json
import warnings
from contextlib import suppress
from copy import deepcopy

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import linewright as lw
from linewright.instances.problems import problem_of
from linewright.instances.records import as_document

EXAMPLES = ["sequencing-1", "motorcycle", "job-shop", "radio-line", "fms-fitted"]
TEXTS = {
    "cars.txt": "5 2 3\n1 2\n2 3\n0 2 1 0\n1 2 0 1\n2 1 1 1\n",
    "line.alb": "<number of tasks>\n3\n<cycle time>\n9\n<task times>\n1 4\n2 5\n3 2\n"
    "<task directions>\n1 L\n2 R\n3 E\n<precedence relations>\n1,2\n<end>\n",
    "line.IN2": "3\n4\n5\n2\n1,2\n2,3\n-1,-1\n",
    "matrix.txt": "Machines=2\nParts=3\nCells=2\nMmin=1\nMmax=1\nMatrix=\\\n1 0 1 \\\n0 1 0\n",
    "lists.txt": "2 3\n1 1 3\n2 2\n",
    "tasks.csv": "Takt time,60\n\nTask,Time (s),Side,Predecessors,Station\n"
    'A,10,L,,1\nB,0:20,R,A,1\nC,5.5,E,"A, B",2\n',
    "routes.csv": "Part;Volume;Step 1;Step 2\nP1;10;Saw;Mill\nP2;2,5;Mill;\n",
    "marks.csv": "Part,Saw,Mill\nP1,X,\nP2,1,2\n",
    "orders.tsv": "Order\tModel\tLatest\n41\tA\t2\n42\tB\t\n",
}
SPLICES = [
    "",
    "\n",
    ",",
    ";",
    '"',
    "-1",
    "0",
    "1e999",
    "nan",
    "9" * 30,
    "9" * 5000,
    "\x00",
    "<",
    "=",
    "é",
    "²",
    " ",
    ":",
]

awkward = st.sampled_from(
    [None, True, -1, 0, 0.5, 1e308, 1e-320, 10**9, 10**400, "", "A", "\ud800", [], {}, [[]], [0], {"A": 1}]
)
fuzz = settings(
    max_examples=250, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)


def read_or_refuse(source, **overrides):
    with suppress(lw.LinewrightError), warnings.catch_warnings(action="ignore"):
        instance = lw.read(source, **overrides)
        problem_of(instance).why_infeasible(instance)
        problem_of(instance).warnings(instance)


def mutated(document, data):
    """Replaces or removes one value, somewhere."""
    root = {"root": deepcopy(document)}
    node, key = root, "root"
    while isinstance(node[key], dict | list) and node[key] and (node is root or data.draw(st.integers(0, 4))):
        node = node[key]
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
    if data.draw(st.integers(0, 5)):
        node[key] = data.draw(awkward)
    else:
        del node[key]
    return root["root"]


@pytest.mark.parametrize("example", EXAMPLES)
def test_json_instances_and_solutions(example, tmp_path):
    instance = lw.read(f"example:{example}")
    documents = (
        as_document(instance),
        lw.solve(instance, "heuristic", iterations=0, workers=1).to_dict()["solution"],
    )

    @fuzz
    @given(st.data())
    def attempt(data):
        (tmp_path / "instance.json").write_text(json.dumps(mutated(documents[0], data)))
        read_or_refuse(tmp_path / "instance.json")
        with suppress(lw.LinewrightError):
            json.dumps(lw.check(instance, mutated(documents[1], data)).to_dict(), allow_nan=False)

    attempt()


@pytest.mark.parametrize("name", TEXTS)
def test_text_formats(name, tmp_path):
    overrides = {
        "line.IN2": {"stations": 2},
        "routes.csv": {"problem": "cells"},
        "marks.csv": {"problem": "cells"},
    }.get(name, {})
    (tmp_path / name).write_text(TEXTS[name])
    assert lw.read(tmp_path / name, **overrides)

    @fuzz
    @given(
        st.lists(
            st.tuples(st.integers(0, len(TEXTS[name])), st.integers(0, 8), st.sampled_from(SPLICES)),
            min_size=1,
            max_size=3,
        )
    )
    def attempt(edits):
        text = TEXTS[name]
        for position, length, splice in edits:
            text = text[:position] + splice + text[position + length :]
        (tmp_path / name).write_text(text, encoding="utf-8")
        read_or_refuse(tmp_path / name, **overrides)

    attempt()


def test_damaged_workbooks(tmp_path):
    lw.write(lw.read("example:sequencing-1"), tmp_path / "whole.xlsx")
    content = (tmp_path / "whole.xlsx").read_bytes()

    @fuzz
    @given(st.integers(0, len(content)), st.binary(max_size=8), st.booleans())
    def attempt(position, noise, is_cut):
        rest = b"" if is_cut else content[position + len(noise) :]
        (tmp_path / "damaged.xlsx").write_bytes(content[:position] + noise + rest)
        read_or_refuse(tmp_path / "damaged.xlsx")

    attempt()
