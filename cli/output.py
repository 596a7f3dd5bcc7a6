"""Standard output, guarded as the bench's runner guards it."""

from isl976xx_mocks.core.output import OutputLost, abandon, guarded

__all__ = ["OutputLost", "abandon", "guarded"]
