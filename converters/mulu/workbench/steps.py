"""What each step of preparing needs of those before it. A step that is asked for too early leads back."""

from typing import Any

from flask import Response

from mulu.errors import MuluError
from mulu.messages import say
from mulu.workbench.calls.previews import Preview
from mulu.workbench.calls.reviews import Review
from mulu.workbench.jobs import Job
from mulu.workbench.preparation import Preparation
from mulu.workbench.views import bench, go, page, wait_for


def work() -> Preparation:
    """With the latest uploads in it, or their faults told."""
    held = bench()
    if job := held.preparation.reading:
        try:
            wait_for(job, back="files.show")
            faults, superseded = held.preparation.admit(job)
        except MuluError as error:
            faults, superseded = [error], []
        for fault in faults:
            held.tell("error", fault)
        if superseded:
            held.tell("note", say("bench-superseded", names=superseded))
    return held.preparation


def previewed() -> Preview:
    if not (work().names and work().settings.to):
        bench().tell("note", say("bench-needs-start"))
        go("files.show")
    return work().preview(bench().lang)


def with_target() -> Preview:
    preview = previewed()
    if preview.target is None:
        go("choosing.columns")
    return preview


def settled() -> Preview:
    """Nothing that was inferred is applied before it has been shown."""
    preview = with_target()
    if any(each.pending for each in preview.proposals):
        go("choosing.reading")
    return preview


def converted() -> Job[Review]:
    """A failure is for the step before to show, where its cause can be changed."""
    settled()
    job = work().converting(bench().lang)
    wait_for(job, back="choosing.reading")
    if job.future.exception():
        go("supplying.show")
    return job


def step(template: str, **values: Any) -> Response:
    return page(template, work=work(), **values)
