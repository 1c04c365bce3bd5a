import threading
import time

from tests.ui.driving import by_label, open_app, settle
from wcsg import InputError
from wcsg.ui.session import queues
from wcsg.ui.session.queues import Job, JobQueue


def until_cancelled(job):
    assert job.cancel.wait(60)
    return "stopped"


def test_jobs_are_capped_and_wait_their_turn():
    queue, (first, second, third) = JobQueue(1), (Job(until_cancelled) for _ in range(3))
    for job in (first, second, third):
        queue.submit(job)
    assert [queue.position_of(job) for job in (first, second, third)] == [0, 1, 2]
    second.cancel.set()
    assert second.finished.wait(30)
    assert (second.started, queue.position_of(third)) == (None, 1)
    first.cancel.set()
    while third.started is None:
        time.sleep(0.01)
    third.cancel.set()
    assert third.finished.wait(30) and first.value == third.value == "stopped"


def test_a_job_ends_when_its_visitor_has_gone(monkeypatch):
    monkeypatch.setattr(queues, "ABANDONED_AFTER", 0.1)
    queue, gone = JobQueue(2), threading.Event()
    left, stayed = Job(until_cancelled, lambda: not gone.is_set()), Job(until_cancelled)
    queue.submit(left)
    queue.submit(stayed)
    gone.set()
    assert left.finished.wait(30) and not stayed.cancel.is_set()
    stayed.cancel.set()


def test_a_failure_becomes_a_message_and_frees_its_place():
    queue, broken, after = JobQueue(1), Job(lambda job: 1 / 0), Job(lambda job: 7)
    queue.submit(broken)
    queue.submit(after)
    assert after.finished.wait(30) and after.value == 7
    assert isinstance(broken.error, InputError) and "settings are kept" in str(broken.error)


def start_long_search():
    app = open_app()
    app.session_state["session"].change(effort=1e6)
    app.run()
    job = app.session_state["session"].jobs["search"].job
    while "best so far" not in job.status:
        assert not job.finished.wait(0.02)
    return app, job


def test_stop_keeps_the_best_plan():
    app, job = start_long_search()
    assert any("first plan, by Profit-based" in caption.value for caption in app.caption)
    by_label(app.button, "Stop").click()
    assert any("Stopped early" in caption.value for caption in settle(app).caption)
    assert app.metric[0].value == f"{job.value.covered_weight:,.0f}"


def test_changing_an_input_cancels_the_stale_job():
    app, job = start_long_search()
    by_label(app.slider, "Budget").set_value(10)
    app.run()
    assert job.finished.wait(30) and job.cancel.is_set()
    assert app.session_state["session"].jobs["search"].job is not job
    by_label(app.button, "Stop").click()
    assert int(by_label(settle(app).metric, "Sensors").value) <= 10


def test_a_visitor_who_must_wait_sees_their_place_in_line(monkeypatch):
    app = open_app("paper", algorithm="ga", share=0.5)
    monkeypatch.setattr(queues.LONG, "capacity", 0)
    by_label(app.button, "Prove it").click()
    assert "You are number 1 in line" in app.run().get("progress")[0].proto.text
    monkeypatch.undo()
    assert "Proved" in " ".join(box.value for box in [*settle(app).info, *app.success])
