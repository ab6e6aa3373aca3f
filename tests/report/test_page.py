"""The page, driven in Chromium."""

import csv
import io
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from scipy.stats import binomtest

from hcp.pictures.panel import Panel, stored
from hcp.report.writing import write_report

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
SCRIPT = "</script><script>window.ran = 1</script>"
IMAGE = "<img src=x onerror='window.ran = 1'>"
FORMULA = "=1+1"
INSTANCES = 340  # with three methods, more runs than one chunk of details holds


@pytest.fixture(scope="module")
def page_file(tmp_path_factory, run, store):
    rows = []
    for number in range(INSTANCES):
        name = f"i{number}" if number else SCRIPT
        trace = {"trace_seconds": [0.1, 0.2], "trace_objectives": [2000, 1000 + number]}
        rows += [
            run(SCRIPT, name, "optimal", 1000 + number, 1, **trace),
            run(FORMULA, name, "optimal", 1000 + number, 2 if number < 190 else 0.5),
            run(
                "plain", name, "feasible", 2000 + number, 0.75, solution=[3, 1, 2], time_limit=0.75
            ),
        ]
    rows += [run("plain", "lost", "error", set=IMAGE, error=IMAGE)]
    rows += [run(SCRIPT, "assets", set=IMAGE, sense="max", solution=[1])]
    tour = {"kind": "tour", "depot": 0, "open": [0, 1, 2, 3], "close": [9, 5, None, 7]}
    places = {"names": ["d", IMAGE, "b", "c"], "coordinates": [[0, 0], [0, 1], [1, 1], [2, 0]]}
    pictures = [
        ("s", SCRIPT, tour | places),
        ("s", f"i{INSTANCES - 1}", tour),
        (IMAGE, "assets", {"kind": "selection", "price": [1, 2], "mean": [2, 1]}),
    ]
    panel = stored(Panel(IMAGE, x=IMAGE).bar(IMAGE, 2, label=SCRIPT, group=IMAGE))
    pictures += [
        ("s", "i200", {"panels": [panel]}, [2, 1, 3]),
        ("s", "i100", {}, [2, 1, 3]),
        ("s", "i201", {"error": IMAGE}, [2, 1, 3]),
    ]
    curve = [{"seconds": n, "steps": 9 * n, "validation_gap": 1 / n} for n in (1, 2, 3)]
    trials = [
        {"trial": IMAGE, "score": n, f"config/{SCRIPT}": n, "config/b": IMAGE} for n in (1, 2)
    ]
    folder = store(
        tmp_path_factory.mktemp("page") / "results",
        rows,
        pictures,
        title=SCRIPT,
        notes=[IMAGE],
        suite=SCRIPT,
        command=IMAGE,
        machine={"node-1": {"cpu": IMAGE, "cores": 2}},
        published=[{"set": "s", "method": IMAGE, "source": SCRIPT, "solved": "1"}],
        curves=[{"name": IMAGE, "rows": curve}],
        sweeps=[{"name": SCRIPT, "rows": trials}],
    )
    return Path(write_report(folder).path)


@pytest.fixture(scope="module")
def opened(page_file):
    """One tab for all tests, and whatever it did that a page should not."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=30_000)  # other tests may be keeping the cores busy
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        tab, complaints = browser.new_page(), []
        tab.on("console", lambda message: complaints.append(message.text))
        tab.on("pageerror", lambda error: complaints.append(error.message))
        tab.on(
            "request", lambda sent: sent.url == page_file.as_uri() or complaints.append(sent.url)
        )
        tab.goto(page_file.as_uri())
        tab.wait_for_function("() => 'ready' in document.documentElement.dataset")
        yield tab, complaints
        browser.close()


@pytest.fixture
def page(opened):
    tab, complaints = opened
    yield tab
    tab.fill("#run-search", "")
    for select in tab.locator("#run-filters select").all():
        select.select_option(label="Any")
    heard, complaints[:] = list(complaints), []
    assert heard == []
    assert tab.evaluate("() => [window.ran, document.images.length]") == [None, 0]


def column(page, title):
    index = page.locator("#run-table th").all_text_contents().index(title)
    return page.locator(f"#run-table td:nth-child({index + 1})")


def downloaded(page, selector):
    with page.expect_download() as download:
        page.locator(selector).dispatch_event("click")
    return Path(download.value.path()).read_text(encoding="utf-8-sig")


def test_every_chart_is_drawn(page):
    for chart, lines in (("proved", 2), ("gap", 2), ("learning", 1)):
        expect(page.locator(f"#{chart}-chart .mark-line path")).to_have_count(lines)
    page.select_option("#scope", label="s")
    expect(page.locator("#proved-chart .mark-line path")).to_have_count(3)
    expect(page.locator("#pair-chart .mark-symbol path")).to_have_count(INSTANCES)
    page.select_option("#sweep-1-setting", label="b")
    expect(page.locator("#sweep-1-chart")).to_contain_text("<img src")
    expect(page.locator("#sweep-1-chart .role-mark.mark-symbol path")).to_have_count(2)


def test_the_first_screen_has_the_headline_and_a_chart(page):
    page.evaluate("() => scrollTo(0, 0)")
    for part in ("#finding", "#troubles", "#proved-chart svg"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.5)


def test_names_stay_text(page):
    assert page.title() == SCRIPT
    for part in ("#finding", "#summary", "#overview", "#run-table", "#setup", "#training"):
        expect(page.locator(part)).to_contain_text(SCRIPT)
    expect(page.locator(".notice.error")).to_contain_text(IMAGE)
    page.locator("#run-drawings .mark-rect path").nth(1).hover(force=True)
    expect(page.locator("#vg-tooltip-element")).to_contain_text(IMAGE)


def test_any_two_methods_get_the_same_sign_test_as_scipy_gives(page):
    for select, label in (("first", SCRIPT), ("second", FORMULA), ("measure", "charged time")):
        page.select_option(f"#pair-{select}", label=label)
    expect(page.locator("#pair-verdict")).to_have_text(
        f"{SCRIPT} is faster than {FORMULA} on 190 of 340 instances."
    )
    expect(page.locator("#pair-facts")).to_contain_text(f"p = {binomtest(190, 340).pvalue:.2g}")
    page.select_option("#pair-measure", label="primal gap")
    expect(page.locator("#pair-verdict")).to_have_text("They are level on every instance.")
    page.select_option("#pair-set", label=IMAGE)
    expect(page.locator("#pair-verdict")).to_contain_text("No instance")


def test_timing_out_at_a_lower_limit_is_not_being_faster(page):
    choices = {"first": "plain", "second": FORMULA, "measure": "charged time", "set": "s"}
    for select, label in choices.items():
        page.select_option(f"#pair-{select}", label=label)
    facts = page.locator("#pair-facts dd").all_text_contents()
    assert facts[:3] == ["0", "150", "190"] and facts[4] == "at least 750 ms"


def test_a_solution_is_drawn_for_the_run_that_is_clicked(page):
    drawings = page.locator("#run-drawings")
    expect(drawings.locator("h3")).to_have_text(["Tour", "Time windows"])
    expect(page.locator("#run-trace .mark-line path")).to_have_count(1)
    page.fill("#run-search", f"i{INSTANCES - 1}")
    column(page, "Method").last.click()
    expect(page.locator("#run-facts")).to_contain_text("3, 1, 2")
    expect(drawings.locator(".mark-rect path")).to_have_count(3)
    for search, title in (("assets", "Assets"), ("i201", "Solution"), ("i200", IMAGE)):
        page.fill("#run-search", search)
        expect(drawings.locator("h3")).to_have_text([title])
        expect(drawings.locator("svg")).to_have_count(1)
    expect(drawings.locator("svg")).to_contain_text("<img src")
    page.fill("#run-search", "i201")
    expect(drawings).to_contain_text(f"picture failed: {IMAGE}")
    page.fill("#run-search", "i100")
    expect(drawings).to_contain_text("No picture of this solution was stored")


def test_filters_combine(page):
    page.select_option("#run-method", label="plain")
    expect(page.locator("#run-count")).to_contain_text("1–15 of 341 runs")
    page.fill("#run-search", "I33")
    expect(column(page, "Instance")).to_have_text(["i33", *(f"i33{n}" for n in range(10))])
    page.select_option("#run-status", label="optimal")
    expect(page.locator("#run-count")).to_have_text("No run matches.")
    page.click("[data-fault=error]")
    expect(column(page, "Instance")).to_have_text(["lost"])
    expect(page.locator("#run-remark")).to_have_text(IMAGE)


def test_sorting_covers_all_runs_and_leaves_blanks_last(page):
    heading = page.locator("#run-table th", has_text="Objective")
    heading.click()
    assert column(page, "Objective").all_text_contents()[:4] == ["100", "1000", "1000", "1001"]
    heading.click()
    expect(column(page, "Objective").first).to_have_text("2339")
    page.click("#run-next")
    expect(column(page, "Objective").first).to_have_text("2324")


def test_downloads_keep_names_as_text_and_follow_the_filters(page):
    page.select_option("#run-method", label=FORMULA)
    runs = list(csv.DictReader(io.StringIO(downloaded(page, "#runs [data-format=csv]"))))
    assert [row["method"] for row in runs] == [f"'{FORMULA}"] * INSTANCES
    assert SCRIPT in [row["instance"] for row in runs]
    assert "&lt;/script&gt;" in downloaded(page, "#runs [data-format=md]")
    assert r"\textless{}/script" in downloaded(page, "#runs [data-format=tex]")
    assert f"'{FORMULA}" in downloaded(page, "#summary [data-format=csv]")
    assert "Instances proved" in downloaded(page, "[data-chart=proved-chart]")


def test_dark_and_narrow(page):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 360, "height": 700})
    for part in ("body", "#gap-chart svg"):
        expect(page.locator(part)).to_have_css("background-color", "rgb(20, 23, 28)")
    page.wait_for_function("() => document.querySelector('#gap-chart svg').clientWidth < 360")
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360
    page.click("#theme")
    expect(page.locator("#gap-chart svg")).to_have_css("background-color", "rgb(255, 255, 255)")
