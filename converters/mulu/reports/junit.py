"""The report as JUnit XML: a suite for each file, a case for each rule that found something."""

from lxml import etree

from mulu.findings import DIFFERENCES, Report
from mulu.messages import say
from mulu.reports.groups import groups
from mulu.reports.wording import file_name, located


def render(report: Report) -> str:
    root = etree.Element("testsuites", name="mulu")
    for file in report.files:
        name = file_name(file)
        suite = etree.SubElement(root, "testsuite", name=name)
        for group in groups(file):
            case = etree.SubElement(suite, "testcase", classname=name, name=f"{group.rule} ({group.severity})")
            details = [located(file, finding, report.lang) for finding in group.listed]
            if group.count > len(details):
                details.append(say("and-more", count=group.count - len(details)).render(report.lang))
            differs = report.changes and group.rule in DIFFERENCES
            if differs or group.severity == "error" or (report.strict and group.severity == "warning"):
                kind = "error" if group.rule == "file.unreadable" else "failure"
                detail = etree.SubElement(case, kind, type=group.rule, message=details[0])
            else:
                detail = etree.SubElement(case, "system-out")
            detail.text = "\n".join(details)
        if not len(suite):
            etree.SubElement(suite, "testcase", classname=name, name=file.table or "valid")
    for element in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="unicode", pretty_print=True)
