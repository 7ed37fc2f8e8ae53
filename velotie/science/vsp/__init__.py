"""Three-component walkaway VSP processing, after Zareba, Danek and Stefaniuk (2021)."""

from velotie.science.vsp.polarisation import five_receiver_error
from velotie.science.vsp.workflows import Processing, Shot, process_shot

__all__ = ["Processing", "Shot", "five_receiver_error", "process_shot"]
