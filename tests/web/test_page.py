"""The page, in a real Chromium."""

import json

import pytest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from satmatch.cli.main import run
from tests.browser import chromium
from tests.processes import eventually
from tests.web.serving import FORM, HARD_GOALS, cells, hard_market, repeated

TUTORIAL_FILES = {"left": "responses", "right": "projects", "constraints": "rules"}
MARKUP = "<img src=x onerror=alert(1)>"


class Page:
    """Each method waits until its element is there."""

    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def find(self, selector, text=""):
        def probe():
            try:
                if self.browser.execute_script("return document.getElementById('busy')?.hidden === false"):
                    return None
                found = self.browser.find_elements("css selector", selector)
                return next((each for each in found if not text or text in each.text), None)
            except StaleElementReferenceException:
                return None

        return eventually(probe)

    def press(self, selector, text=""):
        """By keyboard."""
        self.find(selector, text).send_keys(Keys.ENTER)

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def add_files(self, *paths):
        self.find("input[type=file]").send_keys("\n".join(map(str, paths)))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def add_rule(self, kind, one, other):
        self.choose("#rule-kind", kind)
        self.find("#rule-0").send_keys(one)
        self.find("#rule-1").send_keys(other)
        self.press("#add-rule")

    def download(self, selector, pattern):
        self.press(selector)
        (file,) = eventually(lambda: list(self.folder.glob(f"downloads/{pattern}")))
        return eventually(file.read_bytes)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.fixture
def page(browser, server, tmp_path):
    """Also fails if a script did, or if anything broke the content security policy."""
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path / "downloads")}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    browser.get(server.address)
    yield Page(browser, tmp_path)
    log = browser.get_log("browser")
    browser.get("about:blank")
    assert [entry for entry in log if entry["level"] == "SEVERE"] == []


def test_from_the_tutorials_files_to_the_command_lines_workbook(page, tmp_path):
    page.add_files(*FORM.glob("*.csv"))
    page.find("#question-0", "'Bo Lind' is in both row 3 and row 26")
    page.press("button", "The later one replaces the earlier")
    page.find("#ready", "Ana Reyes: Robot arm › Urban bees › Solar car")  # noqa: RUF001
    page.press("#next")
    page.find("#rule-list", "Kai Tanaka and Lena Fischer are together")
    page.press("#solve")
    page.find("h1", "All 24 people have a place")
    downloaded = cells(page.download("#workbook", "*.xlsx"))

    files = [f"--{flag}={FORM / name}.csv" for flag, name in TUTORIAL_FILES.items()]
    output = tmp_path / "allocation.xlsx"
    assert (
        run(["solve", *files, "--keep-last", "--objective=max-size,left-optimal", f"--output={output}"]) == 0
    )
    assert downloaded == cells(output.read_bytes())
    page.press("#repeat summary")
    assert repeated(page.find("#command").text, page.download("#inputs", "*.zip"), tmp_path) == downloaded
    assert b"Who got what" in page.download("#download-report", "*.html")

    page.find("#people-search").send_keys("finn")
    page.press("#people button")
    page.find("#people .why", "Urban bees is full")
    page.find("#people .why", "places given would go from 24 to 23")


def test_first_choices_are_the_peoples_alone(page, server):
    """Another stable matching has four first choices: three are the places', and only one a person's."""
    lists = {
        "left": {"Ana": ["Art", "Lab"], "Bo": ["Lab", "Gym"], "Cy": [["Gym", "Art"]]},
        "right": {"Art": ["Cy", "Ana"], "Lab": ["Ana", "Bo"], "Gym": ["Bo", "Cy"]},
    }
    page.add_files(page.write("market.json", json.dumps(lists)))
    page.press("#next")
    page.press("#remove-left-optimal")
    Select(page.find("#new-goal")).select_by_visible_text("As many first choices as possible")
    page.press("#add-goal")
    page.press("#solve")
    page.find("h1", "All 3 people have a place")
    outcome = server.get("state").data["runs"][0]["outcome"]
    assert outcome["at_rank"] == outcome["goals"][-1]["value"] == [3]


def test_a_wrong_role_is_corrected_in_place(page):
    people = page.write("people.csv", "Name,Nickname,First choice\nTutor A,Ana,Art\nTutor B,Bo,Art\n")
    page.add_files(people, page.write("places.csv", "Place,Seats\nArt,2\n"))
    page.find("#lists-left", "Tutor A: Art")
    page.choose("[id='role-left:A']", "ignore")
    page.find("[id='role-left:B']").send_keys(Keys.HOME)  # Name is the first role
    page.find("#lists-left", "Ana: Art")
    assert page.browser.switch_to.active_element.get_attribute("id") == "role-left:B"
    page.browser.refresh()
    page.find("#lists-left", "Ana: Art")


def test_stop_keeps_the_best_so_far_and_a_reload_loses_nothing(page, server):
    page.add_files(page.write("market.json", hard_market()))
    page.find("#ready")
    server.post("goals", HARD_GOALS)
    page.press("#next")
    page.browser.refresh()
    page.press("#solve")
    page.find("#bounds", "Treat both sides equally")
    page.browser.refresh()
    page.find("#bounds", "Nothing can beat")
    page.press("#stop")
    page.find("#summary", "You stopped the search")
    assert len(cells(page.download("#workbook", "*.xlsx"))["People"]) == 1 + 1500


def test_a_conflict_is_named_and_runs_are_compared(page):
    choices = page.write("people.csv", "Name,First choice,Second choice\nAna,Art,Lab\nBo,Art,Lab\n")
    page.add_files(choices, page.write("places.csv", "Place,Seats\nArt,1\nLab,2\n"))
    page.press("#next")
    page.add_rule("together", "an", "Zed")
    assert page.find("#rule-1").get_property("validationMessage") == "Your files have no such name."
    page.find("#rule-1").send_keys(Keys.BACKSPACE * 3, "Bo")
    page.press("#add-rule")
    page.press("#up-left-optimal")
    page.browser.refresh()
    page.find("#goal-list li", "1. Give people the best choices overall")
    page.press("#up-max-size")
    page.press("#solve")
    page.find("#summary li", "Ana and Bo are together")
    page.press("#retry-almost")
    page.find("#comparison tr", "Outcome Impossible Proved best")


def test_markup_in_names_headings_and_file_names_stays_text(page):
    place = f"{MARKUP} lab"
    choices = f"Name,First choice,Second choice,Comment {MARKUP}\n{MARKUP},Art,{place},\nBo,Art,,\n"
    seats = page.write("places.csv", f"Place,Seats\nArt,1\n{place},1\n")

    def assert_text(*selectors):
        for selector in selectors:
            page.find(selector, MARKUP)
        assert page.browser.find_elements("css selector", "img") == []

    page.add_files(page.write(f"{MARKUP}.csv", choices + f"{MARKUP},Art,{place},\n"), seats)
    assert_text("#question-0 p", "#file-list", ".columns th")
    page.press("#answer-0-0")
    assert_text("#lists-left")
    page.press("#next")
    page.add_rule("force", MARKUP, place)
    page.press("#seats-card summary")
    assert_text("#rule-list", "#seats")
    page.press("#solve")
    page.press("#people button")
    page.press("#repeat summary")
    assert_text("#people th", "#people .why", "#command")
    page.browser.switch_to.frame(page.find("iframe"))
    assert_text("#allocation")
    assert page.find("#search").is_displayed(), "the report's script runs"
    assert page.find("header").value_of_css_property("border-bottom-width") == "2px", "and its style applies"
    page.browser.switch_to.default_content()


def test_seats_and_a_second_round_are_set_on_the_page(page):
    page.add_files(
        page.write("people.csv", "Name,First choice,Second choice\nAna,Art,Lab\nBo,Art,Lab\nCy,Art,Lab\n")
    )
    page.find("#remarks", "1 seat too few")
    page.press("#next")
    page.find("#all-seats").send_keys("2")
    page.press("#apply-to-all")
    page.press("#second-round summary")
    page.add_files(page.write("sent.csv", "Name,Place\nAna,Lab\nBo,Art\nCy,Art\nDi,Lab\n"))
    page.find("#goal-list", "2. Move as few as possible")
    page.find("#rule-0").send_keys("Ana")
    page.press("#solve")
    page.find("#alert", "Press Add rule")
    page.find("#rule-0").clear()
    page.press("#solve")
    page.find("#people tr", "Ana Lab 2nd")
    page.find("#summary li", "0\nmoved")


def test_a_dropped_file_is_read_unless_it_is_too_large(page):
    drop = """
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([arguments[0], new Uint8Array(arguments[1])], "dropped.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    """
    page.find(".drop", "Up to 50 MB")
    page.browser.execute_script(drop, "", 51 * 10**6)
    page.find("#alert", "That is 51 MB, and the page takes 50 MB")
    page.browser.execute_script(drop, "Name,First choice\nAna,Art\nBo,Lab\n", 0)
    page.find("#lists-left", "Ana: Art")
    assert page.find("#status").get_property("textContent") == "Ready: 2 people."
