"""The customers whom no rep can reach, told before a run."""

import streamlit as st

from engine.files.formats.csv_text import to_csv
from engine.model.problem import Problem
from engine.travel.reach import out_of_reach, reach_warning
from pages.components.state.memo import once
from pages.components.widgets.download_format import upload_dialect
from pages.components.widgets.escaping import plain
from pages.components.widgets.uploads import download

_out_of_reach = once(out_of_reach)


def reach_check(problem: Problem) -> None:
    if (beyond := _out_of_reach(problem)).empty:
        return
    st.warning(plain(reach_warning(beyond, problem)), icon=":material/wrong_location:")
    with st.expander("Which customers are out of reach?"):
        shown = beyond.set_axis(["Customer", "Name", "Nearest rep", "Km as the crow flies"], axis=1)
        st.dataframe(shown, hide_index=True, height=min(260, 38 + 35 * len(shown)))
        dialect = upload_dialect()
        download("These customers", "out-of-reach.csv", lambda: to_csv(beyond, dialect))
