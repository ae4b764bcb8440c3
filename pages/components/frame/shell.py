"""The frame around every page: style, sidebar and a last guard against tracebacks."""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from engine.model.errors import InputError
from pages.components.frame.layout import first_do, pages_by_title
from pages.components.frame.sidebar import say_what_is_amiss, sidebar
from pages.components.state.tab import drawing
from pages.components.state.visitor import remember
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

_HERE = Path(__file__).parent


def serve(
    sections: dict[str, list[StreamlitPage]], in_use: Sequence[tuple[Callable[[], None], str, str | None, str]]
) -> None:
    """Draw the page that the visitor asked for.

    The pages `in_use` are each a function, a title, an icon and an address. They show the plan in use in place of the
    open scenario. Those with an icon are listed once there is such a plan.
    """
    icon = (_HERE / "icon.svg").read_text("utf-8")
    configure = partial(st.set_page_config, page_icon=icon, layout="wide", initial_sidebar_state=230)
    configure()  # Without an icon of our own set first, the browser fetches the page's icon from Google.
    listed = _has_plan_in_use()
    weekly = [
        st.Page(draw, title=title, icon=sign, url_path=path, visibility="visible" if sign and listed else "hidden")
        for draw, title, sign, path in in_use
    ]
    sections = {"": sections[""], "In use": weekly} | sections
    page = st.navigation(sections, expanded=True)
    configure(f"{page.title} · Territory Planner")
    st.logo((_HERE / "logo.svg").read_text("utf-8"), icon_image=icon, size="medium")
    st.html(_HERE / "style.css")
    try:
        lens = any(each.url_path == page.url_path for each in weekly)
        with drawing(workspace().session.open.basis_for(in_use=lens), page.title) as out_of_date:
            pages_by_title().update({each.title: each for section in sections.values() for each in section})
            with st.container(key="cookies"):
                remember(basemap=workspace().basemap)
            with st.sidebar:
                sidebar(page.title)
            say_what_is_amiss(out_of_date)
            if lens and not workspace().in_use:
                first_do("No plan is in use", "Put a result in use on the Export page.", "Go to Export", "Export")
            page.run()
    except InputError as error:
        st.error(plain(error))
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        st.error("This page could not be drawn. Your inputs and results are safe; the log has the details.")


def _has_plan_in_use() -> bool:
    with suppress(InputError, OSError):  # The page itself says what is wrong.
        return workspace().project.in_use is not None
    return False
