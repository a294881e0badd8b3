/* SPDX-License-Identifier: GPL-2.0 */
/* Works out the layout of the user's own table, and asks for whatever it would have to guess. */
#ifndef PCM_TRACE_DETECT_OWN_TABLE_H
#define PCM_TRACE_DETECT_OWN_TABLE_H

#include "core/base/text.h"
#include "trace/detect/sample.h"

/* Whether @header, which may be NULL, names an offset or a size, and something else. */
bool names_columns(const struct trace_row *header);

/*
 * From the header, and from @columns unless that is NULL. A question ends with @alternative.
 * What must be said to one who uses the times goes into @time_doubt.
 */
void own_table_layout(struct layout *layout, struct sample *sample, const char *columns,
		      const char *alternative, struct pcm_text *time_doubt);
/* The same for a published table, which @columns changes. */
void change_layout(struct layout *layout, struct sample *sample, const char *columns);

#endif
