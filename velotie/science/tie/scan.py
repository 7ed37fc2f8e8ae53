"""The exhaustive part of the search: every shift of every trace, against a bank of synthetics."""

from dataclasses import dataclass

import numpy as np

_BLOCK = 400_000  # samples held at once


@dataclass(frozen=True, eq=False)
class Bank:
    """Synthetics made orthonormal in each fold, so that a fit is a sum of squared products.

    ``bases`` is shaped (fold, member, phase, sample), and ``masks`` (fold, member, sample).
    """

    bases: np.ndarray
    masks: np.ndarray
    free_polarity: bool

    @classmethod
    def of(cls, templates: np.ndarray, masks: np.ndarray, free_polarity: bool) -> "Bank":
        bases = templates * masks[:, :, None]
        direct = bases[:, :, 0]
        direct /= norm(direct)
        if bases.shape[2] > 1:
            turned = bases[:, :, 1]
            turned -= direct * (direct * turned).sum(axis=-1, keepdims=True)
            turned /= norm(turned)
        return cls(bases, masks, free_polarity)

    def best(self, windows: np.ndarray, handicap: np.ndarray) -> tuple[np.ndarray, ...]:
        """The least misfit for each (trace, fold), and its member, neighbour and shift.

        ``windows`` is shaped (trace, neighbour, shift, sample). The misfit is the fraction of
        energy left unexplained, times ``handicap``, which is shaped (fold, member, shift).
        """
        count, found = windows.shape[-1], []
        batch = max(1, _BLOCK // windows[0].size)
        for begin in range(0, len(windows), batch):
            block = np.ascontiguousarray(windows[begin : begin + batch])
            flat = block.reshape(-1, count)
            products = (self.bases.reshape(-1, count) @ flat.T).reshape(*self.bases.shape[:3], -1)
            direct = products[:, :, 0]
            explained = direct * (direct if self.free_polarity else np.abs(direct))
            if products.shape[2] > 1:
                explained += products[:, :, 1] ** 2
            energy = self.masks.reshape(-1, count) @ (flat**2).T + 1e-12
            misfit = 1 - explained / energy.reshape(*self.masks.shape[:2], -1)
            misfit = (
                misfit.reshape(*misfit.shape[:2], *block.shape[:3]) * handicap[:, :, None, None]
            )
            misfit = np.moveaxis(misfit, 2, 0)
            choices = misfit.reshape(*misfit.shape[:2], -1)
            best = choices.argmin(axis=-1)
            found.append((choices.min(axis=-1), *np.unravel_index(best, misfit.shape[2:])))
        return tuple(np.concatenate(parts) for parts in zip(*found, strict=True))


def norm(signal: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...s,...s->...", signal, signal))[..., None] + 1e-20
