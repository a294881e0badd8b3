/* SPDX-License-Identifier: GPL-2.0 */
/* Reads rows as parser->layout says: for the user's own tables, and the formats that are one. */
#ifndef PCM_TRACE_FORMATS_TABLE_H
#define PCM_TRACE_FORMATS_TABLE_H

#include "trace/format.h"

/* The parse() of a format that its layout describes in full. */
bool table_parse(struct parser *parser, struct access *access);

/* For one that reads its operation itself, between these two. The second returns true. */
void table_check_width(const struct parser *parser);
bool table_read_request(struct parser *parser, struct access *access);

/* Whether --columns has said how the operations are marked, which such a format must heed. */
static inline bool table_has_own_marks(const struct layout *layout)
{
	return layout->only_writes || *layout->marks[ACCESS_READ] || *layout->marks[ACCESS_WRITE] ||
	       *layout->marks[ACCESS_DISCARD];
}

/* Whether @word says read, write or discard without a layout's help. */
bool is_operation(const char *word);
/* "Input file ... added", which blkparse prints around its events in any layout. */
bool is_blkparse_remark(const char *line);

#endif
