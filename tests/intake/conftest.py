import pytest

import mulu


@pytest.fixture
def rows():
    """An archive's own list of three open items, made up."""
    return [
        ["档号", "题名", "责任者", "成文日期", "页数", "密级", "开放状态", "备注"],
        ["J042-WS·2021-Y-BGS-0001", "植树计划", "示例县林业局", "20210301", 3, "", "开放", ""],
        ["J042-WS·2021-Y-BGS-0002", "护林值班表", "示例县林业局", "20210302", 4, "", "开放", ""],
        ["J042-WS·2021-Y-BGS-0003", "防火公约", "示例县林业局", "20210303", 5, "", "开放", ""],
    ]


@pytest.fixture
def converted():
    """Gives a file's records in Shaanxi's table, which spells out both access marks."""
    return lambda path, **options: mulu.read(path, to="shaanxi", lang="en", max_findings=0, **options)
