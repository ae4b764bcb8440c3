"""A visitor without a browser. The real pages run under Streamlit's AppTest, at a small part of a browser's cost.

The steps have the names of those in `tests/browser/planner.py`. Folded sections and panels count as open.
"""

import json
import re
import secrets
import time
from pathlib import Path

from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from engine.projects.owners import owner_of
from engine.projects.store import Store
from pages.components.state.server import server
from pages.components.state.visitor import TOKEN

PATIENCE_SECONDS = 600
"""The first run may compile the kernels, perhaps on a busy machine."""
SCRIPT = Path(__file__).with_name("entry.py")
_WORDS = ("title", "label", "body", "delta", "text")


def unescaped(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


class Visitor:
    """One tab. A second one with the same `token` is another tab of that browser, or a reload."""

    def __init__(self, downloads, token=None):
        self.token, self._downloads = token or secrets.token_hex(32), downloads
        self.app, self._tabs = AppTest.from_file(SCRIPT, default_timeout=PATIENCE_SECONDS), {}
        self.app.session_state[TOKEN] = self.token
        self.has_come = False

    @property
    def workspace(self):
        return server().workspaces.visit(owner_of(self.token), None)

    def begin_with(self, project):
        """Find this project saved on the first visit."""
        Store(owner_of(self.token)).new_slot().save(project)

    def settle(self):
        """Draw the page, and check that it was drawn whole."""
        for key, label in self._tabs.items():  # AppTest forgets which tab is open.
            self.app.session_state[key] = label
        self.app.run()
        self.has_come = True
        assert not self.app.exception
        assert not self.count("This page could not be drawn")

    def open(self, path="start"):
        self._tabs.clear()
        self.app._page_hash = calc_hash(path)  # `switch_page` only knows pages that are files.
        self.settle()

    def go(self, title):
        self.open(self.app.session_state["memory:pages"][1][title].url_path or "start")

    def nodes(self):
        return [*self.app.main, *self.app.sidebar]

    def texts(self):
        """Return all words on the page, but not those in tables, charts, maps or help texts."""
        protos = [node.proto for node in self.nodes() if node.proto is not None and node.type != "html"]
        found = (getattr(proto, name, "") for proto in protos for name in _WORDS)
        return [unescaped(text) for text in found if text and isinstance(text, str)]

    def count(self, text):
        return sum(text in each for each in self.texts())

    def sees(self, text):
        assert self.count(text), f"{text!r} is not among {self.texts()}"

    def figure(self, label):
        return unescaped(self.widget("metric", label).value)

    def widget(self, kind, label, nth=0):
        found = [each for each in self.app.get(kind) if unescaped(each.label) == label]
        assert found, f"No {kind} {label!r} among {[each.label for each in self.app.get(kind)]}"
        return found[nth]

    def field(self, label, nth=0):
        kinds = ("number_input", "text_input", "time_input", "selectbox", "multiselect", "toggle", "checkbox")
        kind = next(
            (kind for kind in kinds if any(unescaped(w.label) == label for w in self.app.get(kind))), "selectbox"
        )
        return self.widget(kind, label, nth)

    def button(self, label):
        return self.widget("button", label)

    def click(self, label):
        self.button(label).click()
        self.settle()

    def fill(self, label, value, nth=0):
        self.field(label, nth).set_value(value)
        self.settle()

    def choose(self, label, option):
        field = self.field(label)
        assert option in field.options
        field.select(option)
        self.settle()

    def pick(self, option):
        """Click one of a row of choices."""
        next(row for row in self.app.get("button_group") if option in row.options).select(option)
        self.settle()

    def tab(self, label):
        tabs = next(n for n in self.nodes() if n.type == "tab_container" and label in [t.label for t in n.tabs])
        self._tabs[tabs.key] = label
        self.settle()

    def upload(self, name, file_name, content):
        data = content if isinstance(content, bytes) else content.encode()
        field = next(
            each for each in self.app.get("file_uploader") if re.fullmatch(rf"upload-{name}-\d+--\w+", each.key)
        )
        field.set_value((file_name, data, "text/plain"))
        self.settle()

    def edit_cell(self, row, column, text):
        """AppTest knows no data editor, so this sends what a browser would. `column` counts the file's from 0."""
        editor = next(each for each in self.app.get("dataframe") if "editor-" in each.proto.id)
        states = self.app._tree.get_widget_states()
        edits = {"edited_rows": {row: {f"c{column}": text}}, "added_rows": [], "deleted_rows": []}
        states.widgets.add(id=editor.proto.id, string_value=json.dumps(edits))
        self.app._run(states)
        assert not self.app.exception

    def idle(self):
        """Wait for all runs, also for any that a page starts when it is drawn."""
        while self.workspace.busy:
            self.wait_for(lambda: not self.workspace.busy)
        self.settle()

    def fetch(self, label):
        return self._downloads[self.widget("download_button", label).proto.deferred_file_id]()

    def download(self, label):
        return self.fetch(label).decode("utf-8-sig")

    def wait_for(self, done):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not done():
            assert time.monotonic() < deadline
            time.sleep(0.02)
        self.settle()

    def work_out(self, button, outcome):
        """Start work in the background, and wait for the text that it ends with."""
        self.click(button)
        self.idle()
        self.sees(outcome)

    def run(self, button="Start run"):
        self.work_out(button, "Finished")


def tab_of(visitor, new_visitor, path):
    """Open a second tab of the same browser."""
    other = new_visitor(visitor.token)
    other.open(path)
    return other
