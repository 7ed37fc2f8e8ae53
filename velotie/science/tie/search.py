"""The search for trace, shift, stretch and wavelet, on many traces and every fold at once.

The logs stay still and the trace is moved onto them, so one set of synthetics serves the real
trace and the random ones. Arrays lead with (trace, fold): each of the first four folds leaves one
quarter of the window out of every choice, and the last uses all of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from velotie.science.tie.scan import Bank, norm
from velotie.science.tie.wavelets import quadrature, taper

QUARTERS = 4
FOLDS = np.arange(QUARTERS + 1)
FINE = 4  # traces are held at this many samples for each of the window's
COARSE = 2  # fine samples between the shifts that are scanned
SCANNED_SAMPLES = 2.5  # how far the window's ends move between the stretches that are scanned
STRETCH_STEPS = 4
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

    @cached_property
    def pairs(self) -> np.ndarray:
        """Each wavelet and, with a free phase, its 90° turn: (fold, member, phase, sample)."""
        phases = [self.wavelets, quadrature(self.wavelets)][: 1 + self.free_phase]
        return np.stack(phases, axis=2).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Trial:
    """One degree of freedom's outcome. ``lag_ms`` is the delay of each sample of the synthetic."""

    family: Family
    damping: float
    stretched: bool
    held_out: np.ndarray  # (trace)
    correlation: np.ndarray  # (trace)
    neighbour: np.ndarray  # (trace, fold)
    lag_ms: np.ndarray  # (trace, fold, sample)
    wavelet: np.ndarray  # (trace, fold, wavelet sample)


@dataclass(frozen=True, eq=False)
class _Start:
    """Where a scan ended, for each (trace, fold). ``warp`` is as `Search.warps` weighs it."""

    misfit: np.ndarray
    member: np.ndarray
    neighbour: np.ndarray
    warp: np.ndarray


class Search:
    """One well's window, ready to be matched to traces.

    ``reflectivity`` runs half a wavelet past each end of the window. Traces are shaped (trace,
    neighbour, fine sample), and start ``margin`` fine samples before the window. ``independent``
    is the fraction of a trace's samples that are independent.

    A large shift or stretch has to earn its place: each limit counts as two standard deviations.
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
        self.independent = independent
        taps = families[0].wavelets.shape[-1]
        self.convolution = sliding_window_view(reflectivity, taps)[:, ::-1].astype(np.float32)
        self.count = len(self.convolution)
        self.quarter = np.arange(self.count) * QUARTERS // self.count
        self.training = (self.quarter != FOLDS[:, None]).astype(np.float32)
        reach = int(max_shift_ms / step_ms * FINE) // COARSE
        self.shifts = np.arange(-reach, reach + 1) * COARSE
        self.warps = self._warps()
        self._solvers = {
            (family, damping): self._solver(family, damping)
            for family in families
            for damping in family.dampings
            if np.isfinite(damping)
        }
        # Slower by the limit is a longer stretch than faster by it is a squeeze.
        self._limits = 1 / (1 + max_stretch) - 1, 1 / (1 - max_stretch) - 1

    def trials(self, traces: np.ndarray) -> Iterator[Trial]:
        """Every family, stretch and damping in turn, from the least free to the most."""
        first = self.margin + self.shifts[0]
        span = sliding_window_view(traces[..., first:], FINE * (self.count - 1) + 1, axis=-1)
        windows = span[:, :, : COARSE * len(self.shifts) : COARSE, ::FINE]
        for family in self.families:
            pairs = family.pairs
            templates = pairs @ self.convolution.T  # (fold, member, phase, sample)
            start = self._scan(windows, family, templates, np.zeros(1))
            for stretched in (False, True)[: 1 + (self.max_stretch > 0)]:
                if stretched:
                    start = self._scan_stretches(windows, family, templates, start)
                member = start.member if templates.shape[1] > 1 else start.member[:1]
                row = np.arange(len(traces))[:, None] * traces.shape[1] + start.neighbour
                warp, moved, gains = self._refine(
                    traces,
                    row * traces.shape[2],
                    templates[FOLDS, member],
                    start.warp if stretched else start.warp[..., :1],
                    family.free_polarity,
                )
                lag = _flat_product(warp, self.warps[: warp.shape[-1]])
                chosen = np.einsum("tfp,tfpw->tfw", gains, pairs[FOLDS, member])
                fitted = _flat_product(chosen, self.convolution.T)
                for damping in family.dampings:
                    wavelet, modelled = chosen, fitted
                    if np.isfinite(damping):
                        residual = (moved - fitted).swapaxes(0, 1)
                        change = residual @ self._solvers[family, damping]
                        wavelet = chosen + change.swapaxes(0, 1)
                        modelled = _flat_product(wavelet, self.convolution.T)
                    scores = self._scores(moved, modelled)
                    yield Trial(family, damping, stretched, *scores, start.neighbour, lag, wavelet)

    def _scan(
        self, windows: np.ndarray, family: Family, templates: np.ndarray, rates: np.ndarray
    ) -> _Start:
        """The neighbour, wavelet, shift and even stretch that best explain each fold's samples."""
        middle = (self.count - 1) / 2
        place = middle + (np.arange(self.count) - middle) / (1 + rates[:, None])
        inside = (place >= 0) & (place <= self.count - 1)
        before = np.clip(place.astype(int), 0, self.count - 2)
        part = (place - before).astype(np.float32)
        stretched = templates[..., before] * (1 - part) + templates[..., before + 1] * part
        masks = np.minimum(self.training[:, before], self.training[:, before + 1]) * inside
        members = templates.shape[1]
        bank = Bank.of(
            stretched.swapaxes(2, 3).reshape(len(FOLDS), -1, *templates.shape[2:]),
            np.tile(masks, (1, members, 1)),
            family.free_polarity,
        )
        shift_ms, rates = self.shifts * self.step_ms / FINE, np.tile(rates, members)
        prior = (2 * shift_ms / max(self.max_shift_ms, 1e-9)) ** 2
        prior = prior + (2 * rates[:, None] / max(self.max_stretch, 1e-9)) ** 2
        samples = self.independent * self.training.sum(axis=1)[:, None, None]
        handicap = np.exp(prior / samples).astype(np.float32)
        misfit, member, neighbour, shift = bank.best(windows, handicap)
        warp = np.repeat(rates[member, None], len(self.warps), axis=-1).astype(np.float32)
        warp[..., 0] = shift_ms[shift]
        return _Start(misfit, member // (len(rates) // members), neighbour, warp)

    def _scan_stretches(
        self, windows: np.ndarray, family: Family, templates: np.ndarray, plain: _Start
    ) -> _Start:
        """A log that is a few per cent fast is whole cycles out at the ends of a long window.

        No descent finds that, so even stretches are scanned too, on the well's own trace.
        """
        steps = round(self.max_stretch * self.count / 2 / SCANNED_SAMPLES)
        if steps == 0:
            return plain
        fractions = np.arange(1, steps + 1) / steps
        rates = np.outer(self._limits, fractions).ravel()
        other = self._scan(windows[:, :1], family, templates, rates)
        better = other.misfit < plain.misfit
        return _Start(
            np.minimum(other.misfit, plain.misfit),
            np.where(better, other.member, plain.member),
            np.where(better, other.neighbour, plain.neighbour),
            np.where(better[..., None], other.warp, plain.warp),
        )

    def _refine(
        self,
        traces: np.ndarray,
        start: np.ndarray,
        templates: np.ndarray,
        warp: np.ndarray,
        either_sign: bool,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Gauss–Newton steps on the shift and any stretch, with the amplitude and phase.

        Returns the warp, the trace moved by it, and the gains of the templates.
        """
        size, phases = warp.shape[-1], templates.shape[2]
        warps, scanned = self.warps[:size], warp
        low, high = (
            np.r_[sign * self.max_shift_ms, np.full(size - 1, limit)]
            for sign, limit in zip((-1, 1), self._limits, strict=True)
        )
        precision = np.r_[0, np.full(size - 1, (2 / max(self.max_stretch, 1e-9)) ** 2)]
        samples = self.training.sum(axis=1) * self.independent
        # Each template and its change with each parameter. The fit needs only their products.
        changes = _derivative(templates)[..., None, :] * warps / self.step_ms
        rows = np.concatenate([templates[..., None, :], changes], axis=3)
        rows = rows.reshape(*rows.shape[:2], -1, self.count) * self.training[:, None]
        products = (rows @ rows.swapaxes(-1, -2)).astype(float)
        products = products.reshape(*rows.shape[:2], phases, size + 1, phases, size + 1)
        gram, cross = products[:, :, :, 0, :, 0], products[:, :, :, 0, :, 1:]
        inverse = np.linalg.inv(gram + (1e-6 * gram[..., :1, :1] + 1e-20) * np.eye(phases))
        # The gains are eliminated, so that a shift and a phase change can trade.
        curvature = products[:, :, :, 1:, :, 1:] - np.einsum(
            "tfapi,tfab,tfbqj->tfpiqj", cross, inverse, cross
        )
        for steps_left in range(1 if size == 1 else STRETCH_STEPS, -1, -1):
            moved = self._move(traces, start, _flat_product(warp, warps))
            seen = (rows @ moved[..., None]).reshape(*warp.shape[:2], phases, size + 1)
            gains = (inverse @ seen[..., :1])[..., 0]
            if not either_sign:
                gains[..., 0] = np.maximum(gains[..., 0], 1e-6 * np.abs(gains).max(axis=-1))
            if not steps_left:
                break
            energy = np.einsum("tfs,tfs->tf", moved * self.training, moved)
            noise = np.maximum(energy - (gains * seen[..., 0]).sum(axis=-1), 0) / samples
            penalty = noise[..., None] * precision
            unfitted = seen[..., 1:] - np.einsum("tfp,tfpqi->tfqi", gains, cross)
            # Where the data says nothing, a knot keeps the even stretch that the scan found.
            gradient = np.einsum("tfq,tfqi->tfi", gains, unfitted) + penalty * (warp - scanned)
            pinned = np.where(gradient > 0, warp <= low + 1e-6, warp >= high - 1e-6)
            hessian = np.einsum(
                "tfpq,tfpiqj->tfij", gains[..., None] * gains[..., None, :], curvature
            )
            hessian += (penalty + 1e-6 + 1e12 * pinned)[..., None] * np.eye(size)
            change = np.linalg.solve(hessian, gradient[..., None])[..., 0]
            change[..., 0] = np.clip(change[..., 0], -self.step_ms, self.step_ms)
            warp = np.clip(warp - change, low, high).astype(np.float32)
        return warp, moved, gains.astype(np.float32)

    def _move(self, traces: np.ndarray, start: np.ndarray, lag_ms: np.ndarray) -> np.ndarray:
        position = lag_ms * (FINE / self.step_ms)
        position += self.margin + FINE * np.arange(self.count, dtype=np.float32)
        np.clip(position, 0, traces.shape[-1] - 2, out=position)
        whole = np.floor(position)
        index, flat = whole.astype(np.intp) + start[..., None], traces.ravel()
        before = flat.take(index)
        return before + (flat[1:].take(index) - before) * (position - whole)

    def _solver(self, family: Family, damping: float) -> np.ndarray:
        """For each fold, what turns a residual into its damped least-squares wavelet.

        That wavelet is tapered, and is damped most where the family's own has no energy.
        """
        taps = np.arange(self.convolution.shape[1])
        spectrum = np.abs(np.fft.rfft(family.wavelets, 4 * len(taps))).mean(axis=1)
        smoothing = np.fft.irfft(np.sqrt(spectrum))[:, np.abs(taps[:, None] - taps)]
        basis = taper(len(taps))[:, None] * smoothing
        design = self.convolution * self.training[..., None] @ basis
        normal = design.swapaxes(1, 2) @ design
        level = damping * normal.diagonal(axis1=1, axis2=2).max(axis=1) + 1e-20
        normal += level[:, None, None] * np.eye(len(taps))
        return (design @ np.linalg.solve(normal, basis.swapaxes(1, 2))).astype(np.float32)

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
    return np.einsum("...s,...s->...", first / norm(first), second / norm(second))


def _derivative(signal: np.ndarray) -> np.ndarray:
    """The slope for each sample, to fourth order: the signal is only a few samples a cycle."""
    slope = np.zeros_like(signal)
    near, far = signal[..., 3:-1] - signal[..., 1:-3], signal[..., 4:] - signal[..., :-4]
    slope[..., 2:-2] = near * (2 / 3) - far * (1 / 12)
    return slope


def _flat_product(stack: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """``stack @ matrix`` as one matrix product, which NumPy would split into many small ones."""
    return (stack.reshape(-1, stack.shape[-1]) @ matrix).reshape(*stack.shape[:-1], -1)
