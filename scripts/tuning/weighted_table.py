"""Call `contsat tune` as it was called for the table in `relaxation/tuned.py`, and print its rows.

Each optimizer begins at its paper's settings and the common weighting, and each size begins where
the one before ended. The formulas are generated, and effort is counted in runs and evaluations, so
the machine need not be idle. FOLDER keeps them and the runs, and the same command resumes.
"""

from pathlib import Path

import click

import contsat
from contsat.solving.methods import choose

# Variables, clauses, runs, and the evaluations after which a run has missed. Those of 200 variables
# are just below the threshold, so that enough runs end in a model. On the largest, few do.
STAGES = (
    (50, 215, 4800, 50_000),
    (100, 430, 2400, 400_000),
    (200, 840, 1440, 1_500_000),
    (1000, 4000, 480, 300_000),
)
LARGEST_DECIDED = 200
FORMULAS = 64
# Schedules stand at their start, so their ends count for nothing. ICA keeps its eight empires, and
# GBMO its guide and its circle map.
SET = {"constants": "published", "hold": 0}
LEFT_ALONE = {
    "cooling",
    "inertia",
    "inertia_end",
    "s",
    "damping",
    "imperialists",
    "guide",
    "a",
    "b",
}
# Left free, a population shrinks to a handful, which makes a hill climber of the search. And short
# runs favour restarts that spoil long ones.
SET_FOR = {name: {"population": 32, "restart": 200} for name in ("gbmo", "ica", "ga")}
# A swarm has no noise but its own spread, so it needs restarts. With 32 or 80 particles, or a box
# wider than the cube, tuning ends at a swarm that seldom solves 200 variables.
SET_FOR["pso"] = {"population": 16, "restart": 50, "wall": 1}
OF_THE_CLIMBER = {"population", "step", "sigma", "wall"}


def suite(folder: Path, variables: int, clauses: int) -> Path:
    (folder := folder / f"random-{variables}").mkdir(parents=True, exist_ok=True)
    draw = contsat.satisfiable_ksat if variables <= LARGEST_DECIDED else contsat.random_ksat
    for seed in range(FORMULAS):
        if not (file := folder / f"{seed}.cnf").exists():
            contsat.write_dimacs(draw(variables, clauses, seed=seed), file)
    return folder


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("names", nargs=-1, required=True)
@click.option("--stages", default=len(STAGES), help="Stop after so many sizes; hill-climber has 2.")
@click.option("--jobs", type=int, help="Local processes.")
def main(folder: Path, names: list[str], stages: int, jobs: int | None) -> None:
    for name in names:
        label, start, choices = f"{name}:weighted", {}, SET_FOR.get(name, {})
        left = OF_THE_CLIMBER if name == "hill-climber" else set()
        tuned = [n for n in choose("sat", label).parameters if n not in {*SET, *LEFT_ALONE, *left}]
        for size, clauses, effort, max_evals in STAGES[:stages]:
            found = contsat.tune(
                suite(folder, size, clauses),
                label,
                out=folder / f"{name}-{size}.jsonl",
                effort=effort,
                max_evals=max_evals,
                settings=SET | choices,
                only=[each for each in tuned if each not in choices],
                start=start,
                seed=1,
                jobs=jobs,
            )
            row = {each: found.settings[each] for each in tuned}
            # A choice is made once, since the numbers of two sizes are interpolated.
            choices = choices | {n: value for n, value in row.items() if isinstance(value, str)}
            start = {each: value for each, value in row.items() if each not in choices}
            solved = f"{found.after.successes} of {found.after.runs} held-out runs solved"
            print(f"{name} {size}: {row},  # {solved}", flush=True)


if __name__ == "__main__":
    main()
