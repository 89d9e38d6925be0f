"""A week's rota is solved, made infeasible by a request, and explained by its core."""

from itertools import pairwise

import contsat

STAFF = ["A", "B", "C", "D", "E", "F"]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
COVER = {"early": 2, "late": 1, "night": 1}

works = {}
for person in STAFF:
    for day in DAYS:
        for shift in COVER:
            works[person, day, shift] = len(works) + 1

solver = contsat.Solver()
for day in DAYS:
    for shift, needed in COVER.items():
        solver.add_exactly([works[person, day, shift] for person in STAFF], needed)
for person in STAFF:
    solver.add_atmost([works[person, day, shift] for day in DAYS for shift in COVER], 5)
    solver.add_atmost([works[person, day, "night"] for day in DAYS], 2)
    for day, next_day in pairwise(DAYS):
        solver.add_clause([-works[person, day, "night"], -works[person, next_day, "early"]])
    for day in DAYS:
        solver.add_atmost([works[person, day, shift] for shift in COVER], 1)

requests = {}


def ask_for_day_off(person, day):
    """A request is a new variable that keeps the day free. Assuming it grants the request."""
    granted = solver.nof_vars() + 1
    requests[granted] = f"{person} is off on {day}"
    for shift in COVER:
        solver.add_clause([-granted, -works[person, day, shift]])


for person, day in [("A", "Sat"), ("B", "Mon"), ("C", "Sat"), ("D", "Wed")]:
    ask_for_day_off(person, day)

if solver.solve(assumptions=list(requests)):
    true = set(solver.get_model())
    print(" ", *(f"{day:>6}" for day in DAYS))
    for person in STAFF:
        week = [next((s for s in COVER if works[person, day, s] in true), "-") for day in DAYS]
        print(person, *(f"{shift:>6}" for shift in week))

ask_for_day_off("E", "Sat")
if not solver.solve(assumptions=list(requests)):
    print("No rota grants all of these:")
    for granted in solver.get_core():
        print(" ", requests[granted])
