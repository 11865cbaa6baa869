"""The forged certificates that both the kernel and the stand-alone checker must refuse."""

import box_forgeries
import forgeries
import statement_forgeries

FORGERIES = forgeries.FORGERIES | statement_forgeries.FORGERIES
FORGERIES |= box_forgeries.FORGERIES
