"""The format in which tables are downloaded."""

from functools import partial

import pandas as pd
import streamlit as st

from engine.files.formats.csv_text import EXCEL, PLAIN, XLSX, Dialect, to_csv
from engine.files.formats.xlsx_writer import to_xlsx
from pages.components.state.keys import lasting
from pages.components.state.workspace import workspace
from pages.components.widgets.uploads import download


def upload_dialect() -> Dialect:
    """Return the CSV dialect that the planner's Excel opens rightly, going by the customers' file."""
    customers = workspace().inputs.customers
    return customers.dialect.for_excel() if customers else EXCEL


def format_choice() -> Dialect:
    """Let the planner choose. The format of their own file comes first."""
    formats = {"CSV like your file": upload_dialect(), "Excel workbook": XLSX, "Plain CSV": PLAIN}
    if (customers := workspace().inputs.customers) and customers.dialect.workbook:
        formats = {"Excel workbook": XLSX, "CSV for Excel": EXCEL, "Plain CSV": PLAIN}
    told = "Your file's separator and decimal mark suit your Excel. Plain CSV, UTF-8 with commas, suits programs."
    return formats[
        st.radio("Format of the tables", list(formats), horizontal=True, help=told, **lasting("format", "project"))
    ]


def download_table(label: str, name: str, table: pd.DataFrame, dialect: Dialect, *, primary: bool = False) -> None:
    """Offer a table under a name that ends in .csv, or as a workbook of the same name."""
    stem = name.removesuffix(".csv")
    if dialect.workbook:
        download(label, f"{stem}.xlsx", partial(to_xlsx, {stem: table}), primary=primary)
    else:
        download(label, name, partial(to_csv, table, dialect), primary=primary)
