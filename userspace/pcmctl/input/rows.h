/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one reader of tables. The first row decides the separator, and libcsv cuts the rows. A
 * typed line that makes no sense as CSV, as with spaces between its fields, is cut on its own
 * terms. Fields are trimmed and in lower case. Any error exits.
 */
#ifndef PCMCTL_ROWS_H
#define PCMCTL_ROWS_H

#include "pcmctl/input/textfile.h"

#define ROW_MAX_FIELDS 256

struct row {
	u32 count; /* without the empty fields at the end; may exceed ROW_MAX_FIELDS */
	u32 seen; /* with them */
	u32 start[ROW_MAX_FIELDS];
	u32 len;
	char text[TEXT_LINE_MAX + ROW_MAX_FIELDS];
};

/* The caller fills in the first three members, and zeroes the rest. */
struct row_reader {
	struct text_file *file;
	/* Whether a row has the form that the caller expects next. It must not exit. */
	bool (*fits)(const struct row *row, const void *context);
	const void *context;

	char separator;
	bool indented; /* the first row started with a tab */
	u32 columns; /* of the first row */
	struct row row;
};

/* Valid until the next call, or NULL at the end. text_fail() then names the row's first line. */
const struct row *rows_next(struct row_reader *reader);

/* "" past the end. */
const char *row_field(const struct row *row, u32 index);

/* Only such columns are skipped, so that a misspelt heading cannot pass unseen. */
bool is_for_remarks(const char *heading);

#endif
