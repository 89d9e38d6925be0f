"""Draw UniSAT of (x or y) and (not x or y) and (x or not y) as surface.png."""

import numpy as np
from matplotlib.figure import Figure

import contsat

relaxation = contsat.Relaxation([[1, 2], [-1, 2], [1, -2]])
x, y = np.meshgrid(np.linspace(-1, 1, 21), np.linspace(-1, 1, 21))
points = np.column_stack([x.ravel(), y.ravel()])

figure, costs = Figure(figsize=(10, 4.4)), []
for place, title in enumerate(["Equal weights", "The first clause weighs 2"], 1):
    relaxation.weights[0] = place
    costs.append(relaxation(points).reshape(x.shape))
    axes = figure.add_subplot(1, 2, place, projection="3d", computed_zorder=False)
    axes.plot_surface(x, y, costs[-1], cmap="viridis", vmin=0, vmax=8, edgecolor="white", lw=0.2)
    for corner, name in [((1, 1), "the model    "), ((-1, -1), "both false   ")]:
        axes.scatter(*corner, relaxation(corner), color="crimson", s=40)
        axes.text(*corner, relaxation(corner), name, ha="right", va="center")
    axes.set(title=title, xlabel="x", ylabel="y", zlabel="cost", zlim=(0, 8))
    axes.set(xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    axes.view_init(elev=25, azim=20)
figure.subplots_adjust(0.04, 0.06, 1, 0.94, 0.05)
figure.savefig("surface.png", dpi=120)
