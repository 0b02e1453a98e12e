# SPDX-License-Identifier: GPL-2.0
"""The one exception that is shown to the user as a sentence."""


class BenchError(Exception):
    pass
