"""A visitor in Chromium. Each step ends only when the server has answered and the page is still."""

import re
import secrets
import shutil
import time

from playwright.sync_api import TimeoutError, expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from engine.projects.owners import owner_of
from engine.projects.store import Slot
from pages.components.state.visitor import TOKEN

PATIENCE_MS = 90_000
RUN_PATIENCE_MS = 600_000
"""The first run compiles the kernels, perhaps on a busy machine."""
FINISHED = re.compile(r"^Finished")

STILL_MS = 400
"""How long a page must be still. Widgets hold a change back for up to half of this before they send it."""

_STILL = """(ms) => {
    const app = document.querySelector('[data-testid=stApp]');
    const moving = (animation) =>
        animation.playState == 'running' && isFinite(animation.effect.getComputedTiming().endTime);
    const still = app?.dataset.testScriptState == 'notRunning' && document.querySelector('h1')
        && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
        && !document.getAnimations().some(moving);
    window.stillSince = still ? window.stillSince ?? Date.now() : undefined;
    return still && Date.now() - window.stillSince > ms;
}"""
_WEBGL_ON_REQUEST = """{
    const context = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...options) {
        return kind.includes('webgl') && !window.paintMaps ? null : context.call(this, kind, ...options);
    };
}"""
_OVERLAYS = "[role=listbox], [data-testid=stPopoverBody]"
_QUIET = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
"""No host but this machine can be reached, by name or by number."""


def launch(playwright):
    """Start the machine's Chromium, or else Playwright's own."""
    installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    return playwright.chromium.launch(executable_path=installed, args=_QUIET)


def new_profile(browser):
    """Its cache spares later visitors the loading of Streamlit's scripts. Routing requests would turn it off."""
    context = browser.new_context(viewport={"width": 1440, "height": 1000}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(_WEBGL_ON_REQUEST)
    return context


def attempts(what):
    """Count until patience runs out, and then fail."""
    deadline, attempt = time.monotonic() + PATIENCE_MS / 1000, 0
    while time.monotonic() < deadline:
        yield (attempt := attempt + 1)
    raise AssertionError(f"Gave up waiting for {what} after {attempt} attempts.")


class Exchange:
    """Follows the page's socket, because the page looks idle until a slow server begins to answer."""

    def __init__(self, page):
        self.state = "answered"
        page.on("websocket", self._follow)

    def _follow(self, socket):
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.state = "asked"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.state = "drawing"
        elif message.HasField("script_finished") and self.state == "drawing":
            cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            self.state = "asked" if cut_short else "answered"


class Planner:
    """One visitor, in a browser profile without cookies. Requests to anything but the server are noted, and fail."""

    def __init__(self, context, server):
        self.context, self.server, self.url, self._outside = context, server, server.url, []
        self.page = context.new_page()
        self.page.on("request", self._note)
        self._exchange = Exchange(self.page)

    def _note(self, request):
        if not request.url.startswith((f"{self.url}/", f"blob:{self.url}/", "data:")):
            self._outside.append(request.url)

    def begin_with(
        self,
        project,
    ):
        """Find this project saved on the first visit."""
        token = secrets.token_hex(32)
        Slot(self.server.data / "projects" / owner_of(token)).save(project)
        self.context.add_cookies([{"name": TOKEN, "value": token, "url": self.url}])

    def leave(self):
        self.page.close()
        self.context.clear_cookies()

    def paint_maps(self):
        """Let the maps that appear from now on use WebGL. Without a graphics card, that doubles a step's time."""
        self.page.add_init_script("window.paintMaps = true")
        self.page.evaluate("window.paintMaps = true")

    def stop_painting(self):
        self.page.evaluate("window.paintMaps = false")

    def requests_outside(self):
        assert self.page.evaluate("window.paintMaps"), "A map that is not painted asks for nothing."
        return self._outside

    def settle(self):
        """Wait until the server has answered and nothing moves, and check that the page was drawn whole."""
        for _ in attempts("the server's answer"):
            self.page.evaluate("window.stillSince = undefined")
            self.page.wait_for_function(_STILL, arg=STILL_MS, polling=50)
            if self._exchange.state == "answered":
                break
        assert not self.page.get_by_test_id("stException").count()

    def repeat(self, gesture, until):
        """Make a gesture until something shows. A canvas gives no sign of when it is ready for one."""
        for attempt in attempts(until):
            gesture(attempt)
            self.settle()
            try:
                until.wait_for(timeout=2000)
            except TimeoutError:
                continue
            return

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.page.wait_for_function("document.cookie.includes('territory_planner_visitor')")
        self.settle()

    def go(self, title):
        self.page.get_by_test_id("stSidebarNavLink").filter(has_text=title).click()
        expect(self.page).to_have_title(f"{title} · Territory Planner")
        self.settle()

    def text(self, text):
        return self.page.get_by_text(text).filter(visible=True).first

    def button(self, name):
        return self.page.get_by_role("button", name=name).filter(visible=True).first

    def click(self, name):
        self.button(name).click()
        self.settle()

    def click_text(self, text):
        """Click a section's heading, a switch or one of a row of choices."""
        self.page.get_by_text(text, exact=True).click()
        self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def close(self):
        """Close any open list or panel. A help text under the pointer may take the first key press."""
        for _ in attempts("the panel to close"):
            if not self.page.locator(_OVERLAYS).filter(visible=True).count():
                return
            self.page.keyboard.press("Escape")
            self.settle()

    def field(self, label):
        return self.page.locator(f'input[aria-label="{label}"]')

    def fill(self, label, value, nth=0):
        self.field(label).nth(nth).fill(str(value))
        self.field(label).nth(nth).press("Enter")
        self.settle()

    def choose(self, label, option):
        """A list closes when anything around it scrolls, as the page does to bring the field into view."""
        wanted = self.page.get_by_role("option", name=option, exact=True)
        self.repeat(lambda _: self.field(label).click(), until=wanted)
        wanted.click()
        self.settle()

    def type_in_table(self, x, row, text, table=0):
        """Tables are drawn on a canvas, so a cell is found by its row, from 0, and its pixels from the left."""
        grid = self.page.get_by_test_id("stDataFrame").nth(table)
        editor = self.page.locator("#portal").locator("textarea, input")
        self.repeat(lambda _: grid.dblclick(position={"x": x, "y": 50 + 33 * row}, delay=50), until=editor)
        editor.fill(text)
        self.settle()
        editor.press("Enter")
        expect(editor).to_have_count(0)
        self.settle()

    def upload(self, name, file_name, content):
        data = content if isinstance(content, bytes) else content.encode()
        widget = self.page.locator(f".st-key-upload-{name} input[type=file]")
        sent = widget.element_handle()
        widget.set_input_files({"name": file_name, "mimeType": "text/plain", "buffer": data})
        self.page.wait_for_function("input => !input.isConnected", arg=sent, polling=50)
        self.settle()

    def fetch(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        self.settle()
        return download.value

    def download(self, name):
        return self.fetch(name).path().read_text("utf-8-sig")

    def sees(self, text, timeout=PATIENCE_MS):
        expect(self.text(text)).to_be_visible(timeout=timeout)
        self.settle()

    def work_out(self, button, outcome):
        """Start work in the background, and wait for the text that it ends with."""
        self.button(button).click()
        self.sees(outcome, RUN_PATIENCE_MS)

    def run(self, button="Start run"):
        self.work_out(button, FINISHED)
