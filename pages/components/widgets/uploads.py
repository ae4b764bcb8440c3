"""Files in and out of the browser."""

import logging
from collections.abc import Callable
from typing import Literal

import streamlit as st

from engine.files.exports.templates import templates
from engine.files.inputs import Inputs
from engine.files.intake import with_upload
from engine.model.errors import InputError
from pages.components.state.keys import Scope, kept, key, require_in_scope, value_of
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain


def upload(name: str, label: str, take: Callable[[bytes, str], None], scope: Scope = "scenario") -> None:
    """Hand a file's content and name to `take`, which may refuse it with InputError, and empty the widget again.

    No file types are set, because the readers say better than a browser why a file will not do.
    """
    serial, fault = kept(f"upload {name}", 0, scope), kept(f"upload {name} fault", "", scope)
    number, widget = serial.value, key(f"upload-{name}-{serial.value}", scope)

    def receive() -> None:
        if serial.value == number and (file := value_of(widget)):
            serial.value, fault.value = number + 1, ""
            require_in_scope(widget, scope)
            try:
                take(file.getvalue(), file.name)
                st.toast(f"Loaded {plain(file.name)}", icon=":material/check:")
            except InputError as error:
                fault.value = str(error)
            except Exception:  # A callback runs before the page, and so outside the page's own guard.
                logging.getLogger(__name__).exception("An upload could not be read")
                fault.value = f"{file.name} could not be read. Save it again as XLSX or CSV; the log has the details."

    with st.container(key=f"upload-{name}"):
        st.file_uploader(label, key=widget, on_change=receive)
        if fault.value:
            st.error(plain(fault.value))


def take_table(kind: str, data: bytes, name: str) -> None:
    """Put an uploaded table into the visitor's inputs. Customers of their own end a visit to a sample."""
    work = workspace()
    if kind == "customers" and work.project.sample is not None:
        with_upload(Inputs(), kind, data, name)  # A file that is refused leaves the sample open.
        work.leave_sample()
    work.overwrite(kind, "replacing the file", lambda now: work.answers.given(with_upload(now, kind, data, name), kind))


def undo_replacement(part: str) -> None:
    """Offer the way back, if the `rules` or a table were replaced as a whole."""
    work = workspace()
    if earlier := work.scenario.replaced.get(part):
        verb, icon = ("Redo", ":material/redo:") if earlier.undone else ("Undo", ":material/undo:")
        st.button(
            verb,
            key=key(f"{verb} {part}"),
            help=f"{verb} {earlier.what}",
            icon=icon,
            on_click=work.restore,
            args=(part,),
        )


def download(label: str, name: str, content: Callable[[], bytes], *, primary: bool = False, barred: str = "") -> None:
    """Offer a file, which is only made when it is asked for. `content` runs outside the page's thread.

    `barred` says why it cannot be had now.
    """
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    st.download_button(
        label,
        content,
        name,
        on_click="ignore",
        type=kind,
        icon=":material/download:",
        key=key(f"get-{name}"),
        disabled=bool(barred),
        help=barred or None,
    )


def template_button(name: str) -> None:
    download("Template", name, lambda: templates()[name])
