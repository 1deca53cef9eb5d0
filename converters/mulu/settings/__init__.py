"""What the user says: the options of a run, and the job file that holds them for a whole hand-over."""

from mulu.settings.declared import BLANK_TO_FILL, OPTIONS, Engine, Only, Options, Overflow, Progress, Settings
from mulu.settings.job import Job, JobSource, Slot
from mulu.settings.reading import job_from_keywords, read_job

__all__ = [
    "BLANK_TO_FILL",
    "OPTIONS",
    "Engine",
    "Job",
    "JobSource",
    "Only",
    "Options",
    "Overflow",
    "Progress",
    "Settings",
    "Slot",
    "job_from_keywords",
    "read_job",
]
