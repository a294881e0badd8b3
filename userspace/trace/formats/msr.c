// SPDX-License-Identifier: GPL-2.0
/* MSR Cambridge: TIME,HOST,DISK,Read|Write,OFFSET,SIZE,RESPONSE */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "n.n.nnn") || !word_is_among(row->words[3], "read/write"))
		return FIT_NO;
	/* Ticks of 100 ns since 1601 have had 18 digits since 1918. */
	return floor(log10(atof(row->words[0]))) == 17 ? FIT_YES : FIT_PERHAPS;
}

const struct trace_format msr_format = {
	.name = "msr",
	.summary = "MSR Cambridge",
	.separator = ',',
	.recognises = recognises,
	.parse = table_parse,
	.layout = {
		.width = 7,
		.at = { [ROLE_TIME] = 1, [ROLE_VOLUME] = 2, [ROLE_OP] = 4, [ROLE_OFFSET] = 5,
			[ROLE_SIZE] = 6 },
		.unit = { [ROLE_TIME] = 1e-7, [ROLE_OFFSET] = 1, [ROLE_SIZE] = 1 },
		.subvolume = 3,
	},
	.header = "timestamp,hostname,disknumber,type,offset,size,responsetime",
};
