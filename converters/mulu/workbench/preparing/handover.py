"""The last step: the label, and the package. A download is always made of the job as it is at that moment."""

from flask import Blueprint, Response, request

from mulu.api.jobs import Plan
from mulu.messages import say
from mulu.reports.groups import groups
from mulu.workbench.calls.packages import label_items
from mulu.workbench.preparing.results import is_ready, reports, set_aside
from mulu.workbench.preparing.steps import paused, settled, step, work
from mulu.workbench.views import awaited, bench, download, go

views = Blueprint("handover", __name__)
_IN_SIGHT = ("job.skipped", "handover.unlabelled")
"""The pages show these themselves."""


def _ready() -> Plan:
    plan = settled()
    if not is_ready(plan):
        work().tell("note", say("bench-needs-table"))
        go("job.results.show")
    return plan


@views.get("/handover")
def show() -> Response:
    plan, lang = _ready(), bench().lang
    package = awaited(work().packing(plan, lang), back=paused()) if "made" in request.args else None
    profile = next(each.profile for each in bench().tables.values() if each.profile.name == work().province)
    found = [each for each in groups(*package.report.files) if each.rule not in _IN_SIGHT] if package else []
    tried = {(each.rule, each.severity) for each in groups(*reports(plan))}
    return step(
        "handover.html",
        profile=profile,
        items=dict.fromkeys([*label_items(profile), *work().job.label]),
        files=reports(plan),
        aside=set_aside(plan),
        package=package,
        groups=[each for each in found if (each.rule, each.severity) not in tried or not (package and package.names)],
        settings=work().named("bench-name-settings", ".toml", lang),
    )


@views.get("/handover/<any(zip, rejects):what>")
def file(what: str) -> Response:
    lang, is_zip = bench().lang, what == "zip"
    task = work().packing(_ready(), lang)
    package = awaited(task, back=paused(), download="job.handover.show" if is_zip else "job.results.show")
    if is_zip and not package.names:
        go("job.handover.show", made=1)
    name = (
        work().named("bench-name-handover", ".zip", lang)
        if is_zip
        else work().named("bench-name-rejects", ".xlsx", lang)
    )
    return download(task.desk.outputs, name)
