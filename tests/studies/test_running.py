from concurrent.futures import ThreadPoolExecutor

from tests.studies.worked import STUDY
from wcsg.studies.experiments import trials_of
from wcsg.studies.running import run_all


def test_every_trial_runs_once_though_few_are_handed_out_at_a_time():
    with ThreadPoolExecutor(1) as executor:
        finished = list(run_all(trials_of([STUDY], 3), executor, 1))
    found = sorted(rows[0]["seed"] + rows[0]["value"] for rows in finished)
    assert found == ["11", "12", "21", "22", "31", "32"]
