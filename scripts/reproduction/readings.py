"""The readings beside contsat's defaults. docs/results/reproduction.md describes them."""

NO_PULL = "gbmo[pull=0,cooling=1e-5]"
NO_PULL_ON_SAT = "gbmo:pure[pull=0,cooling=1e-5]"
ICA_CODE = "ica[steps=coordinates,damping=0.99]"
ICA_BEST = "ica[steps=coordinates,assimilation=1,damping=0.99]"
ICA_BEST_ON_SAT = ICA_BEST.replace("[", ":pure[")
QGSA_BESTS = "qgsa[kbest=bests,delta_start=1.25,delta_end=1.1]"
