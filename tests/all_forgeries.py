"""The forged certificates that both the kernel and the stand-alone checker must refuse."""

import forgeries
import statement_forgeries

FORGERIES = forgeries.FORGERIES | statement_forgeries.FORGERIES
