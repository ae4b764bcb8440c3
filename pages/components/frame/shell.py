"""The frame around every page: style, sidebar and a last guard against tracebacks."""

import logging
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from engine.model.errors import InputError
from pages.components.frame.layout import pages_by_title
from pages.components.frame.sidebar import say_what_is_amiss, sidebar
from pages.components.state.tab import drawing
from pages.components.state.visitor import remember
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain

_HERE = Path(__file__).parent


def serve(sections: dict[str, list[StreamlitPage]]) -> None:
    """Draw the page that the visitor asked for."""
    icon = (_HERE / "icon.svg").read_text("utf-8")
    configure = partial(st.set_page_config, page_icon=icon, layout="wide", initial_sidebar_state=230)
    configure()  # Without an icon of our own set first, the browser fetches the page's icon from Google.
    page = st.navigation(sections, expanded=True)
    configure(f"{page.title} · Territory Planner")
    st.logo((_HERE / "logo.svg").read_text("utf-8"), icon_image=icon, size="medium")
    st.html(_HERE / "style.css")
    try:
        with drawing(workspace().basis, page.title) as out_of_date:
            pages_by_title().update({each.title: each for section in sections.values() for each in section})
            with st.container(key="cookies"):
                remember(basemap=workspace().basemap)
            with st.sidebar:
                sidebar(page.title)
            say_what_is_amiss(out_of_date)
            page.run()
    except InputError as error:
        st.error(plain(error))
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed", page.title)
        st.error("This page could not be drawn. Your inputs and results are safe; the log has the details.")
