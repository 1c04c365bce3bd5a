import csv
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest
from scipy import stats

from wcsg.studies.experiments import PRESETS, run_trial, summarise, trials_of

SMALL = "experiment fig11 --fields 4 --algorithms search,pba,exhaustive"


def rows_of(path):
    """Without the one column that differs from run to run."""
    return sorted(row[:-1] for row in csv.reader(Path(path).read_text().splitlines()))


def test_means_come_with_students_interval():
    study = PRESETS["fig11"]
    rows = [row for trial in trials_of([study], 5) if trial.value == 4 for row in run_trial(trial)]
    weights = [row["covered_weight"] for row in rows if row["algorithm"] == "ga"]
    found = summarise(study, rows).set_index("algorithm").loc["ga"]
    low, high = stats.ttest_1samp(weights, 0).confidence_interval()
    assert (found["mean"] - found.margin, found["mean"] + found.margin) == pytest.approx(
        (low, high)
    )
    assert len({(row["seed"], row["total_weight"]) for row in rows}) == 5


def test_a_killed_run_goes_on_with_nothing_lost_or_doubled(run):
    line = "experiment fig7 --fields 25 --algorithms ga,pba"
    process = subprocess.Popen(
        [sys.executable, "-m", "wcsg.cli", *line.split(), "-o", "killed.csv"]
    )
    while not Path("killed.csv").exists() or Path("killed.csv").read_text().count("\n") < 10:
        assert process.poll() is None
        time.sleep(0.005)
    process.kill()
    process.wait()
    torn = Path("killed.csv").read_bytes()[:-9]
    Path("killed.csv").write_bytes(torn)
    assert torn.count(b"\n") < 250
    assert run(f"{line} -o killed.csv") == run(f"{line} -o whole.csv")
    assert rows_of("killed.csv") == rows_of("whole.csv") and len(rows_of("whole.csv")) == 251
    assert Path("killed.csv").read_bytes().startswith(torn[: torn.rfind(b"\n")])


def test_other_settings_are_not_mistaken_for_finished_rows(run):
    line = "experiment --sweep pattern=uniform,corridor --fields 1 --algorithms ga -o r.csv"
    assert run(line)[0] == run(f"{line} --set budget=5")[0] == run(line)[0] == 0
    assert len(rows_of("r.csv")) == 5


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("fig12 -o r.csv", "no study 'fig12'"),
        ("--sweep height=1,2 -o r.csv", "no parameter 'height'"),
        ("--sweep budget=5,-1 -o r.csv", "at least 0, not -1"),
        ("fig11 -o notes.csv", "something other than an experiment"),
    ],
)
def test_a_bad_experiment_is_refused_before_it_writes(run, line, complaint):
    Path("notes.csv").write_text("my own notes")
    status, _, err = run(f"experiment {line}")
    assert (status, complaint in err) == (2, True)
    assert Path("notes.csv").read_text() == "my own notes" and not Path("r.csv").exists()


def test_a_dask_cluster_gives_the_rows_of_a_local_run(run):
    from distributed import LocalCluster

    shape = {"n_workers": 2, "threads_per_worker": 1, "processes": True}
    with LocalCluster(
        **shape, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert run(f"{SMALL} --scheduler {cluster.scheduler_address} -o dask.csv")[0] == 0
        assert cluster.scheduler.n_tasks == 24
    assert run(f"{SMALL} -o local.csv")[0] == 0
    assert rows_of("dask.csv") == rows_of("local.csv") and len(rows_of("local.csv")) == 73


def test_compare(run):
    run("generate --example paper -o f.json")
    status, out, _ = run("compare f.json --algorithms ga,gba,exact --json")
    found = [(r["covered_weight"], r["upper_bound"], r["status"]) for r in json.loads(out)]
    assert (status, found) == (0, [(16, 25, "feasible"), (21, 25, "feasible"), (25, 25, "optimal")])
    assert "36.0%" in run("compare f.json")[1]


@pytest.mark.parametrize("name", ["fig.pdf", "fig.PNG", "fig.xlsx"])
def test_rows_are_not_written_under_another_formats_name(run, name):
    status, _, err = run(f"experiment fig7 -o {name}")
    assert (status, "Name it fig.csv" in err, Path(name).exists()) == (2, True, False)


def test_a_budget_that_varies_under_a_share_gets_a_note(run):
    line = "experiment --sweep budget=5 --set share=80% --fields 1 --algorithms ga --workers 1"
    assert "The budget has no effect" in run(f"{line} -o r.csv")[1]
