"""The search for trace, shift, stretch and wavelet, on many traces and every fold at once.

The logs stay still and the trace is moved onto them, so one set of synthetics serves the real
trace and the random ones. Arrays lead with (trace, fold): each of the first four folds leaves one
quarter of the window out of every choice, and the last uses all of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from velotie.science.tie.wavelets import quadrature, taper

QUARTERS = 4
FOLDS = np.arange(QUARTERS + 1)
FINE = 4  # traces are held at this many samples for each of the window's
COARSE = 2  # fine samples between the shifts that are scanned
KNOT_MS, MOST_KNOTS = 100.0, 9


@dataclass(frozen=True, eq=False)
class Family:
    """Wavelets to choose from, shaped (fold, member, sample), and how far one may be changed.

    ``dampings`` weigh the chosen wavelet against the data in a least-squares fit; infinity keeps
    its shape.
    """

    name: str
    wavelets: np.ndarray
    free_phase: bool
    free_polarity: bool
    dampings: tuple[float, ...] = (np.inf,)


@dataclass(frozen=True, eq=False)
class Trial:
    """One degree of freedom's outcome. ``lag_ms`` is the delay of each sample of the synthetic."""

    family: Family
    damping: float
    stretched: bool
    held_out: np.ndarray  # (trace)
    correlation: np.ndarray  # (trace)
    neighbour: np.ndarray  # (trace, fold)
    shift_ms: np.ndarray  # (trace, fold)
    lag_ms: np.ndarray  # (trace, fold, sample)
    wavelet: np.ndarray  # (trace, fold, wavelet sample)


class Search:
    """One well's window, ready to be matched to traces.

    ``reflectivity`` runs half a wavelet past each end of the window. Traces are shaped (trace,
    neighbour, fine sample), and start ``margin`` fine samples before the window.
    """

    def __init__(
        self,
        reflectivity: np.ndarray,
        families: list[Family],
        step_ms: float,
        margin: int,
        max_shift_ms: float,
        max_stretch: float,
        independent: float,
    ) -> None:
        self.families, self.step_ms, self.margin = families, step_ms, margin
        self.max_shift_ms, self.max_stretch = max_shift_ms, max_stretch
        self.independent = independent  # the fraction of a trace's samples that are independent
        taps = families[0].wavelets.shape[-1]
        self.convolution = sliding_window_view(reflectivity, taps)[:, ::-1].astype(np.float32)
        self.count = len(self.convolution)
        self.quarter = np.arange(self.count) * QUARTERS // self.count
        self.training = (self.quarter != FOLDS[:, None]).astype(np.float32)
        reach = int(max_shift_ms / step_ms * FINE) // COARSE
        self.shifts = np.arange(-reach, reach + 1) * COARSE
        self.warps = self._warps()

    def trials(self, traces: np.ndarray) -> Iterator[Trial]:
        """Every family, stretch and damping in turn, from the least free to the most."""
        for family in self.families:
            pairs = np.stack([family.wavelets, quadrature(family.wavelets) * family.free_phase], 2)
            pairs = pairs.astype(np.float32)
            templates = pairs @ self.convolution.T  # (fold, member, phase, sample)
            neighbour, member, shift = self._scan(traces, family, templates)
            start = (np.arange(len(traces))[:, None] * traces.shape[1] + neighbour) * traces.shape[
                2
            ]
            warp = shift[..., None]
            for stretched in (False, True)[: 1 + (self.max_stretch > 0)]:
                if stretched:
                    warp = np.pad(warp, [(0, 0), (0, 0), (0, len(self.warps) - 1)])
                warp, moved, gains = self._refine(traces, start, templates[FOLDS, member], warp)
                lag = _flat_product(warp, self.warps[: warp.shape[-1]])
                chosen = np.einsum("tfp,tfpw->tfw", gains, pairs[FOLDS, member])
                for damping in family.dampings:
                    wavelet = chosen + self._wavelet_change(moved, chosen, damping)
                    scores = self._scores(moved, _flat_product(wavelet, self.convolution.T))
                    yield Trial(
                        family, damping, stretched, *scores, neighbour, warp[..., 0], lag, wavelet
                    )

    def _scan(
        self, traces: np.ndarray, family: Family, templates: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The neighbour, wavelet and shift in ms that explain most of each fold's samples."""
        first = self.margin + self.shifts[0]
        span = sliding_window_view(traces[..., first:], FINE * (self.count - 1) + 1, axis=-1)
        windows = span[:, :, : COARSE * len(self.shifts) : COARSE, ::FINE]
        phases = 1 + family.free_phase
        # Templates made orthonormal in each fold turn the fit into a sum of squared products.
        bases = templates[:, :, :phases] * self.training[:, None, None, :]
        bases[:, :, 0] /= _norm(bases[:, :, 0])
        if family.free_phase:
            bases[:, :, 1] -= bases[:, :, 0] * (bases[:, :, 0] * bases[:, :, 1]).sum(
                -1, keepdims=True
            )
            bases[:, :, 1] /= _norm(bases[:, :, 1])
        # A shift near the limit has to earn its place: the limit is two standard deviations.
        shift_ms = self.shifts * self.step_ms / FINE
        prior = (2 * shift_ms / max(self.max_shift_ms, 1e-9)) ** 2
        handicap = np.exp(prior / (self.independent * self.training.sum(1, keepdims=True)))

        found = []
        batch = max(1, 400_000 // windows[0].size)
        for begin in range(0, len(traces), batch):
            block = np.ascontiguousarray(windows[begin : begin + batch])
            flat = block.reshape(-1, self.count).T
            products = (bases.reshape(-1, self.count) @ flat).reshape(*bases.shape[:3], -1)
            direct = products[:, :, 0]
            explained = direct * (direct if family.free_polarity else np.abs(direct))
            if family.free_phase:
                explained += products[:, :, 1] ** 2
            unexplained = 1 - explained.max(axis=1) / (self.training @ flat**2 + 1e-12)
            misfit = unexplained.reshape(-1, *block.shape[:3]) * handicap[:, None, None, :]
            best = misfit.reshape(*misfit.shape[:2], -1).argmin(axis=-1)
            column = best + np.arange(len(block)) * block[0, :, :, 0].size
            member = explained[FOLDS[:, None], :, column].argmax(axis=-1)
            found.append(np.stack([*np.divmod(best, len(self.shifts)), member]))
        neighbour, shift, member = np.concatenate(found, axis=-1).transpose(0, 2, 1)
        return neighbour, member, shift_ms[shift].astype(np.float32)

    def _refine(
        self, traces: np.ndarray, start: np.ndarray, templates: np.ndarray, warp: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Gauss–Newton steps on the shift and any stretch, with the amplitude and phase.

        Returns the warp, the trace moved by it, and the gains of the two templates.
        """
        size = warp.shape[-1]
        warps = self.warps[:size]
        squares = (warps[:, None] * warps).reshape(size**2, -1)
        # Slower by the limit is a longer stretch than faster by it is a squeeze.
        low = np.r_[-self.max_shift_ms, np.full(size - 1, 1 / (1 + self.max_stretch) - 1)]
        high = np.r_[self.max_shift_ms, np.full(size - 1, 1 / (1 - self.max_stretch) - 1)]
        precision = np.r_[0, np.full(size - 1, (2 / max(self.max_stretch, 1e-9)) ** 2)]
        weighted = templates * self.training[:, None, :]
        gram = weighted @ templates.swapaxes(-1, -2)
        ridge = 1e-6 * gram[..., :1, :1] + 1e-20
        inverse = np.linalg.inv(gram + ridge * np.eye(2, dtype=np.float32))
        steps = 2 if size == 1 else 5
        for step in range(steps + 1):
            moved = self._move(traces, start, _flat_product(warp, warps))
            gains = (inverse @ (weighted @ moved[..., None]))[..., 0]
            fitted = (gains[..., None, :] @ templates)[..., 0, :]
            if step == steps:
                break
            residual = (moved - fitted) * self.training
            slope = _derivative(fitted) * (self.training / self.step_ms)
            noise = (
                np.einsum("tfs,tfs->tf", residual, residual)
                / self.training.sum(1)
                / self.independent
            )
            # The gains are eliminated, so that a shift and a phase change can trade.
            coupling = _flat_product(templates * slope[..., None, :], warps.T)
            hessian = _flat_product(slope**2, squares.T).reshape(*warp.shape, size).astype(float)
            hessian -= coupling.swapaxes(-1, -2) @ inverse @ coupling
            penalty = noise[..., None] * precision
            gradient = _flat_product(slope * residual, warps.T) + penalty * warp
            pinned = ((warp <= low + 1e-6) & (gradient > 0)) | (
                (warp >= high - 1e-6) & (gradient < 0)
            )
            hessian += (penalty + 1e-6 + 1e12 * pinned)[..., None] * np.eye(size)
            change = np.linalg.solve(hessian, gradient[..., None])[..., 0]
            change[..., 0] = np.clip(change[..., 0], -self.step_ms, self.step_ms)
            warp = np.clip(warp - change, low, high).astype(np.float32)
        return warp, moved, gains

    def _move(self, traces: np.ndarray, start: np.ndarray, lag_ms: np.ndarray) -> np.ndarray:
        position = lag_ms * (FINE / self.step_ms)
        position += self.margin + FINE * np.arange(self.count, dtype=np.float32)
        np.clip(position, 0, traces.shape[-1] - 2, out=position)
        whole = np.floor(position)
        index, flat = whole.astype(np.intp) + start[..., None], traces.ravel()
        before = flat.take(index)
        return before + (flat[1:].take(index) - before) * (position - whole)

    def _wavelet_change(self, moved: np.ndarray, chosen: np.ndarray, damping: float) -> np.ndarray:
        """The tapered, damped least-squares wavelet of what the chosen one leaves unexplained."""
        if np.isinf(damping):
            return np.zeros_like(chosen)
        window = taper(chosen.shape[-1], 1.0).astype(np.float32)
        design = self.convolution * window * self.training[..., None]
        normal = design.swapaxes(1, 2) @ design
        level = damping * normal.diagonal(axis1=1, axis2=2).max(axis=1) + 1e-20
        normal += level[:, None, None] * np.eye(len(window), dtype=np.float32)
        solver = design @ np.linalg.inv(normal) * window
        residual = moved - _flat_product(chosen, self.convolution.T)
        return (residual.swapaxes(0, 1) @ solver).swapaxes(0, 1)

    def _scores(self, moved: np.ndarray, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        held = (slice(None), self.quarter, np.arange(self.count))
        return correlate(moved[held], fitted[held]), correlate(moved[:, -1], fitted[:, -1])

    def _warps(self) -> np.ndarray:
        """The delay from each parameter: a bulk shift, then the stretch rate at each knot.

        The rate is linear between knots, so bounds at the knots hold everywhere.
        """
        time = np.arange(self.count) * self.step_ms
        knots = np.linspace(0, time[-1], int(np.clip(round(time[-1] / KNOT_MS) + 1, 2, MOST_KNOTS)))
        rates = np.maximum(1 - np.abs(time - knots[:, None]) / knots[1], 0)
        delays = (np.cumsum(rates, axis=1) - rates / 2) * self.step_ms
        delays -= delays.mean(axis=1, keepdims=True)
        return np.vstack([np.ones(self.count), delays]).astype(np.float32)


def correlate(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Pearson's correlation along the last axis: zero where either signal is flat."""
    first = first - first.mean(axis=-1, keepdims=True)
    second = second - second.mean(axis=-1, keepdims=True)
    return ((first / _norm(first)) * (second / _norm(second))).sum(axis=-1)


def _norm(signal: np.ndarray) -> np.ndarray:
    return np.sqrt((signal**2).sum(axis=-1, keepdims=True)) + 1e-20


def _derivative(signal: np.ndarray) -> np.ndarray:
    """The slope for each sample, to fourth order: the signal is only a few samples a cycle."""
    slope = np.zeros_like(signal)
    near, far = signal[..., 3:-1] - signal[..., 1:-3], signal[..., 4:] - signal[..., :-4]
    slope[..., 2:-2] = near * (2 / 3) - far * (1 / 12)
    return slope


def _flat_product(stack: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """``stack @ matrix`` as one matrix product, which NumPy would split into many small ones."""
    return (stack.reshape(-1, stack.shape[-1]) @ matrix).reshape(*stack.shape[:-1], -1)
