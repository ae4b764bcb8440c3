"""What a day's list says of each job, beside the customer's id and name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from engine.basics.text import first_few, fold
from engine.model.errors import InputError
from engine.model.problem import Problem

_A_JOB = re.compile(
    r"(job|task|work|service|contract|visit)( ?(type|name|description))?|leistung(sart)?|tatigkeit|auftragsart|"
    r"vertragsart|usluga|rodzaj (uslugi|pracy)|tarea|trabajo|servicio|servico|prestation"
)
_A_PHONE = re.compile(r"phone|\btel\b|telef|teleph|mobile?\b|movil|celular|handy|komork|portable|\bgsm\b|telemovel")


def phone_columns(headers: Iterable[str]) -> list[str]:
    return [
        header for header in headers if _A_PHONE.search(fold(header).replace("_", " ")) and "fax" not in fold(header)
    ]


def job_column(headers: Iterable[str], read: Collection[str]) -> str:
    """Return the header, among those that are not `read`, under which a file says what each row's job is."""
    return next((header for header in headers if header not in read and _A_JOB.fullmatch(fold(header))), "")


def jobs_of(problem: Problem) -> defaultdict[str, str]:
    """Return each customer's job by id. It is empty text where the file does not say."""
    cells = problem.uploaded
    if cells is None or not (header := job_column(cells.columns, problem.headers.values())):
        return defaultdict(str)
    return defaultdict(str, zip(cells.index.tolist(), cells[header].tolist(), strict=True))


def job_details(problem: Problem) -> dict[str, dict[str, str]]:
    """Return the `address`, the `site_id` and the `job` by customer id. One that no customer has is left out."""
    details = {
        "address": {customer.customer_id: customer.full_address for customer in problem.customers},
        "site_id": {customer.customer_id: customer.site_id for customer in problem.customers},
        "job": dict(jobs_of(problem)),
    }
    return {name: texts for name, texts in details.items() if any(texts.values())}


def require_headers(problem: Problem, wanted: Iterable[str]) -> None:
    headers = [] if problem.uploaded is None else list(problem.uploaded.columns)
    if unknown := [header for header in wanted if header not in headers]:
        raise InputError(f"The customers have no column {first_few(unknown)}. Choose among {first_few(headers, 30)}.")
