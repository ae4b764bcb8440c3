"""From a visit log to a proposal against today, and the answers on the way."""

from tests.projects.test_released_formats import opened

LOG = "\n".join(
    [
        "Date,Store no,Store name,Lat,Lon,Promoter",
        *(
            f"2020-03-{2 + 7 * week + k % 5:02},{k},Kiosk {k},52.2{k},21.0{k},{'Ann *Roe*' if k < 4 else 'Bob Poe'}"
            for week in range(3)
            for k in range(8)
        ),
    ]
)


def test_a_visit_log_alone_gives_today_against_a_proposal(visitor):
    visitor.open("customers")
    visitor.upload("customers", "log.csv", LOG)
    visitor.sees("the 24 rows are 8 customers")
    assert (visitor.figure("Customers"), visitor.figure("Visits a week")) == ("8", "8")
    visitor.sees("| weekly | 8 | 8 | 4 |")
    visitor.sees("| Ann *Roe* | 4 | 4 | 2 |")
    visitor.go("Team")
    visitor.click("Use this team")
    visitor.sees("Each home is only suggested")
    visitor.workspace.session.open.update(quick)
    visitor.go("Run")
    visitor.run()
    assert visitor.workspace.result.comparison


def quick(project):
    inputs = project.scenario.inputs
    return project.changed(
        project.scenario.key, inputs=inputs.changed(settings=inputs.settings.changed(search={"effort": "quick"}))
    )


def test_answers_are_remembered_for_the_same_headers_in_another_project_until_they_are_forgotten(visitor, new_visitor):
    def begin_anew(who, text):
        who.open("customers")
        who.workspace.session.begin_empty()
        who.open("customers")
        who.upload("customers", "other.csv", text)

    begin_anew(visitor, LOG)
    visitor.click("Each row is a customer")
    begin_anew(visitor, LOG.replace("Kiosk", "Stall").replace("52.2", "52.3"))
    visitor.sees("Your answers for an earlier file")
    assert visitor.figure("Customers") == "24"
    begin_anew(stranger := new_visitor(), LOG)
    assert stranger.figure("Customers") == "8"
    visitor.click("Forget my choices and answers")
    assert not visitor.count("Your answers for an earlier file")
    begin_anew(visitor, LOG)
    assert visitor.figure("Customers") == "8"


def test_a_stored_project_keeps_its_reading_until_the_planner_agrees_and_its_locks_follow(visitor):
    visitor.begin_with(opened("visit-log-9ce479a.tplan"))
    visitor.open("customers")
    customers = visitor.workspace.inputs.read().customers
    assert [(c.customer_id, c.current_rep) for c in customers] == [(str(n), "") for n in range(1, 10)]
    visitor.sees("it has 3 rows to plan, not 9")
    visitor.click("Read it anew")
    names = {c.customer_id: c.name for c in visitor.workspace.inputs.read().customers}
    locks = {names[key]: rep for key, rep in visitor.workspace.scenario.choices.items()}
    assert (len(names), locks) == (3, {"Kiosk Ash": "R02", "Kiosk Bay": "R01"})


def test_slips_in_coordinates_are_repaired_with_a_click(visitor):
    rows = [f"Lima,{-12.05 - k / 100:.2f},-77.03" for k in range(5)]
    visitor.open("customers")
    visitor.upload(
        "customers", "list.csv", "\n".join(["town,lat,lon", *rows, "Lima,12.06,-77.02", "Lima,-1.207,-77.02"])
    )
    visitor.click("Repair 2 rows")
    assert [c.lat for c in visitor.workspace.inputs.read().customers[5:]] == [-12.06, -12.07]
    visitor.sees("2 places that you have settled")
