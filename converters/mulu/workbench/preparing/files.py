"""The first step: the files, the province, and settings from an earlier time."""

from typing import NoReturn

from flask import Blueprint

from mulu.workbench.views import go

start = Blueprint("start", __name__)


@start.get("/")
def show() -> NoReturn:
    go("reference.templates")
