/* SPDX-License-Identifier: GPL-2.0 */
/* --columns, as in "time=1:us,op=2,offset=lba:sectors,size=4:bytes". Errors exit. */
#ifndef PCM_TRACE_DETECT_COLUMNS_H
#define PCM_TRACE_DETECT_COLUMNS_H

#include "core/base/text.h"
#include "trace/layout.h"
#include "trace/row.h"

extern const char *const role_names[NR_ROLES];

/* Changes @layout as @columns says. Returns a bit for each role that it names. @header may be NULL. */
u32 columns_apply(struct layout *layout, const char *columns, const struct trace_row *header);
/* The other way. */
void columns_print(struct pcm_text *text, const struct layout *layout);

#endif
