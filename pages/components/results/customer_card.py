"""One customer of a plan, and why it went to its rep."""

import streamlit as st

from engine.basics.text import first_few
from engine.model.job_details import jobs_of
from engine.model.names import customer_name
from engine.model.plan import NOBODY
from engine.model.rhythms import describe_visits
from engine.projects.project import Result
from engine.views.history import runner_up, votes
from pages.components.state.workspace import workspace
from pages.components.widgets import charts
from pages.components.widgets.escaping import plain


def customer_card(result: Result, index: int) -> None:
    plan, territories = result.plan, result.territories
    customer, row = plan.problem.customers[index], plan.assignments.iloc[index]
    rep = int(territories.rep_of[index])
    st.subheader(plain(customer_name(customer)), anchor=False)
    terms = plan.problem.contracts[index].in_words()
    st.caption(
        f"A visit of {customer.visit_minutes:g} minutes{f', {terms}' if terms else f' {describe_visits(customer)}'}"
    )
    if customer.site_id:
        _others_at_the_site(result, index)
    if rep == NOBODY:
        st.warning(plain(row["reason"]), title="No rep can serve this customer")
        return
    searched = int(plan.history[-1].leader[index]) if plan.history else rep
    held = workspace().scenario.choices.get(customer.customer_id) == row["rep_id"]
    if searched != rep:
        had = f"The search had given it to {territories.names[searched]}" if searched != NOBODY else "It had no rep"
        st.info(plain(f"Moved by hand{', and locked here' * held}. {had}."), icon=":material/back_hand:")
    elif held:
        st.info("Locked here by hand. Runs leave it with this rep.", icon=":material/lock:")
    elif customer.locked and customer.current_rep == row["rep_id"]:
        st.info("Your customer list locks it to this rep.", icon=":material/lock:")
    cast = votes(plan.history, index)
    second = runner_up(cast, rep)
    chosen, other = st.columns(2)
    chosen.markdown(f":gray[Rep]  \n**{plain(territories.names[rep])}**")
    other.markdown(
        f":gray[Runner-up]  \n**{plain(territories.names[second[0]]) if second else 'None'}**",
        help="The other rep who made the most visits here in the simulated futures.",
    )
    if row["other_reps"]:
        st.caption(f"Shares the visits with {plain(row['other_reps'])}.")
    if cast.empty:
        if searched == rep and not held:
            st.caption("There was no vote on this customer: the method or your rules placed it directly.")
        return
    st.markdown("**Who visited in the simulations**", help="The paper's votes, per iteration, over all samples.")
    charts.votes_chart(cast, territories)
    if second:
        st.caption(f"{plain(territories.names[second[0]])} made {second[1]:.0%} of these visits.")


def _others_at_the_site(result: Result, index: int) -> None:
    problem, territories = result.plan.problem, result.territories
    jobs, names = jobs_of(problem), [*territories.names, "no rep"]  # NOBODY indexes the last.
    others = [
        f"{jobs[other.customer_id]} {other.customer_id}: {names[territories.rep_of[c]]}".strip()
        for c, other in enumerate(problem.customers)
        if other.site_id == problem.customers[index].site_id and c != index
    ]
    if others:
        st.caption(plain(f"Also at this site: {first_few(others)}."))
