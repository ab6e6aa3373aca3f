"""What test_object_store.py runs beside its server: python -m tests.storage.scenes SCENE"""

import json
import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

import pytest

import hcp
from hcp.cli.app import run
from hcp.storage.location import Location
from hcp.storage.tables import read_table

KEY, SECRET = "DUMMYKEY", "dummysecret"
QUERY = "?region=us-east-1&scheme=http&endpoint_override=127.0.0.1:9000"
UNRULY = Path(__file__).parents[1] / "harness" / "unruly.py"
STOPS = "name,open,close\nyard,0,99\nmill,0,50\nquay,0,50\n"
LEGS = ",yard,mill,quay\nyard,0,2,9\nmill,7,0,3\nquay,4,8,0\n"
SUITE = """
node_limit = 10000
sweeps = "../sweep"

[[instances]]
name = "own"
problem = "../model.py"
files = "../data/**/*.json"
best_known = "best.csv"

[[instances]]
name = "tours"
problem = "tsptw"
files = "{tours}"

[[methods]]
name = "BaB"
search = "bab"

[[methods]]
name = "PPO"
search = "greedy"
guide = "{guide}"
sets = "tours"
"""
SWEEP = """
problem = "tsptw"
sampler = "grid"
instances = "tours"
[train]
validation_instances = 2
[solve]
guide = "{guide}"
search = "rbs"
node_limit = 50
[space]
luby_scale = [1, 8]
"""


def uri(path):
    return f"s3://{KEY}:{SECRET}@bucket/{path}{QUERY}"


def put(path, text):
    Location(uri(path)).write(text.encode())


def cli(*words, code=0):
    with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
        assert run(list(map(str, words))) == code, err.getvalue()
    assert SECRET not in err.getvalue()
    return err.getvalue() if code else out.getvalue()


def rows(path):
    return read_table(Location(uri(path))).to_pylist()


def single_commands():
    stops, legs = uri("día 1/stops.csv"), ("--set", "matrix=../legs.csv")
    put("día 1/stops.csv", STOPS)
    put("legs.csv", LEGS)
    put("start.txt", "quay mill")
    put("rules.txt", "quay before mill")
    answer = cli("solve", "tsptw", stops, *legs, "--json", "--out", uri("answers/tour.csv"))
    assert json.loads(answer)["objective"] == 9 and SECRET not in answer
    assert b"mill" in Location(uri("answers/tour.csv")).read()
    put("answer.json", answer)
    assert "objective 9" in cli("verify", "tsptw", stops, uri("answer.json"), *legs)
    given = "--start", uri("start.txt"), "--constraints", uri("rules.txt")
    answer = cli("solve", "tsptw", stops, "--set", f"matrix={uri('legs.csv')}", *given, "--json")
    assert json.loads(answer)["objective"] == 24

    assert "is an input" in cli("solve", "tsptw", stops, *legs, "--out", uri("legs.csv"), code=2)
    put("bad.txt", "3\n0 1")
    assert cli("solve", "tsptw", uri("bad.txt"), code=2).startswith("hcp: s3://bucket/bad.txt")
    assert "s3://bucket/gone.txt" in cli("solve", "tsptw", uri("gone.txt"), code=2)
    nowhere = uri("run").replace("@bucket", "@missing")
    for command in (
        ("train", "tsptw", "--algorithm", "ppo", "--size", 5, "--param", "validation_instances=1"),
        ("generate", "tsptw", "--size", 5),
    ):
        assert "cannot " in cli(*command, "--out", nowhere, code=2)
    assert os.listdir() == []


def vanishing():
    """An object goes, or is replaced, between being opened and being read."""
    file = Location(uri("vanishing/table.parquet"))
    store = file.files.system

    class Meddling:
        def __init__(self, meddle):
            self.meddling = [meddle]

        def __getattr__(self, name):
            return getattr(store, name)

        def open_input_file(self, path):
            stream = store.open_input_file(path)
            while self.meddling:
                self.meddling.pop()()
            return stream

    file.write(b"short")
    file.files.system = Meddling(lambda: file.write(b"a longer text"))
    assert file.read() == b"a longer text"
    file.files.system = Meddling(file.remove)
    assert read_table(file) is None
    file.remove()
    with pytest.raises(hcp.InputError, match="No such file"):
        file.read()


def keys_from_the_environment():
    os.environ.update(AWS_ACCESS_KEY_ID=KEY, AWS_SECRET_ACCESS_KEY=SECRET)
    file = Location(f"s3://bucket/plain/file{QUERY}")
    file.write(b"text")
    assert file.read() == b"text"


def work_on_ray():
    from hcp.cluster import connect

    cli("generate", "tsptw", "--size", 6, "--seeds", "1-3", "--out", uri("study/tours"))
    with connect(cpus=1):
        guide = train_and_resume()
        tune_and_resume(guide)
        bench_and_resume(guide)
    study = Location(uri("study"))
    for name in study.glob("**"):
        content = (study / name).read()
        if name.endswith(".parquet"):
            table = read_table(study / name)
            content = repr((table.to_pylist(), table.schema.metadata)).encode()
        is_ours = not name.endswith(".toml")
        for secret in (SECRET.encode(), SECRET.encode().hex().encode(), b"endpoint_override"):
            assert not (is_ours and secret in content), name
    assert os.listdir() == []


def train_and_resume():
    small = {"batch_steps": 100, "validations": 1, "workers": 0, "instances": uri("study/tours")}
    guide = hcp.train("tsptw", "ppo", uri("study/policy"), steps=100, **small)
    before = rows("study/policy/curve.parquet")
    assert hcp.train("tsptw", "ppo", uri("study/policy"), steps=300, **small) == guide
    after = rows("study/policy/curve.parquet")
    assert after[0]["seconds"] == before[0]["seconds"]
    assert after[-1]["steps"] >= 300 > before[-1]["steps"]
    assert Location(uri("study/policy/tensorboard")).children()
    return guide


def tune_and_resume(guide):
    put("study/sweep.toml", SWEEP.format(guide=guide))
    tune = "tune", uri("study/sweep.toml"), "--out", uri("study/sweep")
    cli(*tune)
    trials = rows("study/sweep/trials.parquet")
    assert [trial["status"] for trial in trials] == ["finished"] * 2
    Location(uri("study/sweep/trials.parquet")).remove()
    cli(*tune)
    assert sorted(map(repr, rows("study/sweep/trials.parquet"))) == sorted(map(repr, trials))


def bench_and_resume(guide):
    put("study/model.py", UNRULY.read_text() + "\nfrom worths import MOST\n")
    put("study/worths.py", "MOST = 100\n")
    put("study/data/a.json", '{"worth": [5, 9, 5], "trouble": 0}')
    put("study/suites/best.csv", "file,best_known\n../data/a.json,10\n")
    put("study/suites/suite.toml", SUITE.format(guide=guide, tours=uri("study/tours/00[12].*")))
    bench = "bench", uri("study/suites/suite.toml"), "--out", uri("study/results")
    cli(*bench)
    first = rows("study/results/results.parquet")
    assert (first[0]["objective"], first[0]["best_known"], len(first)) == (10, 10, 5)
    put("study/data/more/b c.json", '{"worth": [1, 7, 2], "trouble": 0}')
    cli(*bench)
    second = rows("study/results/results.parquet")
    added = second.pop(1)
    assert (added["instance"], added["objective"], second) == ("more/b c.json", 7, first)
    results = uri("study/results")
    cli("report", results, "--against", results, "--out", uri("study/page.html"))
    assert b"BaB" in Location(uri("study/page.html")).read()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
