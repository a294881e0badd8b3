/* SPDX-License-Identifier: GPL-2.0 */
/* What a column's name says, as in "ts_us", "Offset (bytes)" or "sectors". */
#ifndef PCM_TRACE_DETECT_HEADINGS_H
#define PCM_TRACE_DETECT_HEADINGS_H

#include "trace/layout.h"

/* NR_ROLES unless every word of @heading is known. */
enum role heading_role(const char *heading);
/* In seconds or bytes, as suits @role; 0 if it names none. */
double heading_unit(const char *heading, enum role role);

#endif
