"""What the user writes: named objects and their units, checked and expanded for the kernel."""

from femcore.model.model import Model

__all__ = ["Model"]
