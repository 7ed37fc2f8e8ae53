import pytest


@pytest.fixture
def visit(page):
    """Opens a page from disk. The test fails on any console error or network request."""
    trouble = []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("dialog", lambda dialog: (trouble.append("a script ran"), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))

    def visit(path=None):
        if path:
            page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]", timeout=60_000)
        return page

    yield visit
    assert not trouble


@pytest.fixture
def add_well():
    """Writes a LAS file of columns, with depth first, into a field's logs."""

    def add_well(field, file, name, **columns):
        curves = "".join(f" {curve.replace('__', '.')} : \n" for curve in columns)
        rows = "".join(
            " ".join(map(str, row)) + "\n" for row in zip(*columns.values(), strict=True)
        )
        header = f"~V\n VERS. 2.0 :\n WRAP. NO :\n~W\n NULL. -999.25 :\n WELL. {name} : WELL\n"
        field.log(file).write_text(f"{header}~C\n{curves}~A\n{rows}", encoding="utf-8")

    return add_well
