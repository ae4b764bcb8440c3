"""How a table's rows were located, and what would locate them better."""

from typing import Any

import streamlit as st

from engine.atlas import postcodes
from engine.atlas.nations import country_name, country_names
from engine.atlas.towns import CREDIT
from engine.files.inputs import Inputs
from engine.files.locating.survey import WORDS, levels_of
from engine.files.parsed_sheet import ParsedSheet
from engine.model.errors import InputError
from engine.projects.changes import Part
from pages.components.inputs.questions import set_options
from pages.components.places.doubts import doubtful_places, offer_repairs, settled_places
from pages.components.places.street_search import street_search
from pages.components.state.keys import key
from pages.components.state.workspace import workspace
from pages.components.widgets.escaping import plain
from pages.components.widgets.fields import bound
from pages.components.widgets.uploads import upload


def review_places(kind: str, records: ParsedSheet[Any]) -> None:
    """Show nothing for a table whose rows all came with sound coordinates."""
    survey, levels = records.survey, levels_of(records.rows.values())
    if survey is None or not (survey.looked_up or survey.doubts or survey.settled):
        return
    with st.container(border=True, key=f"places-{kind}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(f"Where your {'customers are' if kind == 'customers' else 'reps live'}", anchor=False)
            names = country_names()
            st.selectbox(
                "Country",
                list(names),
                None,
                names.__getitem__,
                placeholder="Choose the country",
                label_visibility="collapsed",
                width=240,
                **bound(f"country-{kind}", survey.country or None, lambda code: set_options(kind, country=code)),
            )
        lost = sum(len(doubt.rows) for doubt in survey.doubts if not doubt.placed)
        unsure = sum(len(doubt.rows) for doubt in survey.doubts if doubt.placed)
        badges = [f":green-badge[{rows:,} by {WORDS[level]}]" for level, rows in levels.items()]
        badges += [f":orange-badge[{unsure:,} of them to check]"] * bool(unsure)
        st.markdown(" ".join([*badges, *[f":red-badge[{lost:,} not found]"] * bool(lost)]))
        if kind == "customers" and levels.keys() & {"postcode", "town"}:
            st.caption(
                "A postcode or a town is enough to draw territories. Drives within one are estimated. "
                f"Places come from {CREDIT}, and nothing was sent anywhere to find them."
            )
        for country in survey.postcodes_wanted[:3]:
            _offer_postcodes(kind, country)
        offer_repairs(kind, survey.doubts)
        street_search(kind)
        if survey.doubts and st.toggle("Check the doubtful places", key=key(f"doubts-{kind}")):
            doubtful_places(kind, records)
        if survey.settled:
            settled_places(kind, records)


def _offer_postcodes(kind: str, country: str) -> None:
    work, name = workspace(), country_name(country)

    def take(file: postcodes.PostcodeFile) -> None:
        if country not in file.countries:
            raise InputError(f"{file.name} has no postcodes of {name}. Take the file {country}.zip.")

        def added(inputs: Inputs) -> Inputs:
            others = (each for each in inputs.postcodes if not each.countries <= file.countries)
            return inputs.changed(postcodes=(*others, file))

        work.revise(added, Part.NOTHING)

    with st.container(horizontal=True, vertical_alignment="center"):
        verb = "Use" if postcodes.kept_path(country).exists() else "Download"
        reveals = "GeoNames learns which country you asked for, and nothing else. The file is kept for next time."
        wanted = st.button(
            f"{verb} the postcodes of {name}",
            key=key(f"fetch-{kind}-{country}"),
            help=reveals,
            icon=":material/download:",
        )
        with st.popover("Upload them instead"), st.container(width=420):
            label = f"{country}.zip or {country}.txt from {postcodes.DOWNLOADS}/"
            upload(f"postcodes-{kind}-{country}", label, lambda data, file: take(postcodes.PostcodeFile(file, data)))
        st.caption("They find more places, and find them more exactly.")
    if wanted:
        try:
            with st.spinner("Fetching the postcodes…"):
                take(postcodes.fetch(country))
        except InputError as error:
            st.error(plain(error))
        else:
            st.rerun()
