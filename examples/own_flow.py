"""A flow of one's own: gradient steps, under weights that follow the first point's terms."""

import contsat


class Heavier(contsat.Flow):
    """Downhill, while the clauses that are nearly false grow heavier."""

    def step(self, points):
        weights = self.relaxation.weights
        weights += 0.05 * self.relaxation.terms(points[0]) - 0.01 * (weights - 1)
        noise = self.rng.normal(0, 0.1, points.shape)
        return points - 0.3 * self.relaxation.gradient(points) + noise
