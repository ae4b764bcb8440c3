"""The generated examples that come with the program."""

from dataclasses import dataclass

from engine.files.inputs import Inputs
from engine.installation.resources import shipped


@dataclass(frozen=True, slots=True)
class Sample:
    """A folder of sample_data/."""

    name: str
    title: str
    description: str

    def inputs(self) -> Inputs:
        folder = shipped("sample_data") / self.name
        visits = folder / "one-off-visits.csv"
        return Inputs.open(
            folder / "customers.csv",
            folder / "reps.csv",
            settings=folder / "settings.toml",
            visits=visits if visits.exists() else None,
        )


SAMPLES = (
    Sample("district", "A district", "640 shops and cafés in Warsaw, visited weekly to monthly by 5 reps."),
    Sample("city", "A city", "1,850 outlets all over Warsaw, served by 10 reps from their homes."),
    Sample("region", "A region", "1,000 customers and 8 reps around Poznań, with skills, leave and one-off visits."),
    Sample("realignment", "Today's territories", "640 customers of 5 reps, in territories that grew over years."),
    Sample("country", "A country", "1,200 customers all over Poland and 7 reps, with revenue and nights away."),
    Sample("service-firm", "A service firm", "611 maintenance contracts and 4 technicians for a year, with deadlines."),
)
"""The first is the quickest, for a first look."""
