/* SPDX-License-Identifier: GPL-2.0 */
/* blkparse prints sectors after the plus, but with "-f ... %N" bytes, and the two look alike. */
#ifndef PCM_TRACE_FORMATS_BLKPARSE_H
#define PCM_TRACE_FORMATS_BLKPARSE_H

#include "trace/format.h"

/* Whether the row's count is one that no number of bytes could be. */
bool blkparse_shows_sectors(const struct trace_row *row);
/*
 * Reads until a count or the summary tells which it is. Returns blkparse_format,
 * blkparse_bytes_format, or NULL if neither does. @row is for scratch.
 */
const struct trace_format *blkparse_find_unit(struct text_file *file, struct trace_row *row);

#endif
