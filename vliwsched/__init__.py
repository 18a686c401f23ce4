"""An instruction scheduler for VLIW processors."""

__version__ = "0.1.0"
