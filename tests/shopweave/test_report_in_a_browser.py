"""The report's Gantt chart and the dispatch lists, as a reader uses them in Chromium."""

import base64
import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By

from scenarios.scenario import Job, Machine, Operation, Scenario
from shopweave.reports.run import write_report
from sim.result.model import OperationRun, Result
from tests.visualizer.workshop import ferry, workshop
from visualizer.palette import LOOKS

ORDERS = [f"WO-{24000 + number}" for number in range(149)] + ["</script><b>&"]


def flow_shop():
    """Each order is sawn for 200 s and then pressed for 200 s."""
    steps = (Operation("cut", {"Saw": 200}), Operation("bend", {"Press": 200}, ("cut",)))
    jobs = tuple(Job(name, steps) for name in ORDERS)
    runs = tuple(
        OperationRun(name, step, machine, 200 * turn, 200 * turn + 200)
        for number, name in enumerate(ORDERS)
        for turn, step, machine in ((number, "cut", "Saw"), (number + 1, "bend", "Press"))
    )
    shop = Scenario(jobs, (Machine("Saw"), Machine("Press")), time_unit="s")
    return Result(shop, runs[-1].end, runs[-1].end, runs, (), ())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    write_report(flow_shop(), folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    driver = shutil.which("chromedriver")
    if driver is None:
        pytest.skip("no chromedriver on the PATH: install Chromium and its driver")
    options = webdriver.ChromeOptions()
    # Chromium's sandbox does not start as root, which is who runs CI.
    for argument in ("--headless", "--no-sandbox", "--window-size=1200,900"):
        options.add_argument(argument)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def page(browser, folder):
    browser.get((folder / "report.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def part(page, name):
    return page.find_element(By.ID, name)


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
    return page.execute_script(script, selector)


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", base64.b64decode(page.print_page())))


def test_zooming_in_brings_labels_and_a_finer_axis(page):
    whole = texts(page, "#gantt-axis text")
    assert texts(page, "#gantt-plot text") == [] and "4 h" in whole
    for _ in range(5):
        part(page, "gantt-in").click()
    assert "WO-24075 · cut" in texts(page, "#gantt-plot text")
    assert "4 h 10 min" in texts(page, "#gantt-axis text")
    ActionChains(page).drag_and_drop_by_offset(part(page, "gantt-plot"), -350, 0).perform()
    assert "WO-24079 · cut" in texts(page, "#gantt-plot text")
    part(page, "gantt-all").click()
    assert texts(page, "#gantt-axis text") == whole


@pytest.mark.parametrize(("typed", "order"), [("24120", "WO-24120"), ("<b>", ORDERS[-1])])
def test_an_order_is_found_by_part_of_its_name(page, typed, order):
    part(page, "gantt-find").send_keys(typed)
    assert {f"{order} · cut", f"{order} · bend"} <= set(texts(page, "#gantt-plot text"))
    steps = [step.partition(":")[0] for step in texts(page, "#gantt-steps li")]
    assert steps == [f"{order} · cut on Saw", f"{order} · bend on Press"]


def test_an_unknown_order_is_said_to_be_so(page):
    part(page, "gantt-find").send_keys("WO-9")
    assert (part(page, "gantt-found").text, texts(page, "#gantt-steps li")) == ("No jobs match", [])


def test_a_bar_tells_its_details_and_a_click_follows_its_order(page):
    ActionChains(page).move_to_element_with_offset(part(page, "gantt-plot"), 0, -14).perform()
    assert part(page, "tip").text.startswith("WO-24076 · cut\non Saw\n4 h 13 min 20 s to")
    ActionChains(page).click().perform()
    assert part(page, "gantt-find").get_property("value") == "WO-24076"
    assert page.find_elements(By.CSS_SELECTOR, "#gantt-plot [opacity='0.15']")


def test_print_has_the_whole_chart_however_the_screen_is_zoomed(page):
    part(page, "gantt-in").click()
    charts = [part(page, name) for name in ("gantt-live", "gantt-fixed")]
    assert [chart.is_displayed() for chart in charts] == [True, False]
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    shown = [chart.is_displayed() for chart in charts]
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert shown == [False, True]


def test_each_dispatch_list_prints_on_a_page_of_its_own(browser, tmp_path):
    write_report(workshop(), tmp_path)
    browser.get((tmp_path / "dispatch.html").as_uri())
    assert printed_pages(browser) == 4  # AGV3 has nothing to do.


def test_a_vehicles_columns_give_way_to_its_trips_on_zooming_in(browser, tmp_path):
    write_report(ferry(), tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    carrying = f"#gantt-plot [fill='{LOOKS['carrying'].colour}']"
    for zooms, summed_up in ((0, True), (4, False)):
        for _ in range(zooms):
            part(browser, "gantt-in").click()
        assert part(browser, "gantt-columns").is_displayed() == summed_up
        assert bool(browser.find_elements(By.CSS_SELECTOR, carrying)) == summed_up
    assert browser.get_log("browser") == []
