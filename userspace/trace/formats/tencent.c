// SPDX-License-Identifier: GPL-2.0
/* Tencent Cloud Block Storage: SECONDS,SECTOR,SECTORS,0|1,VOLUME */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "iiiii") || !word_is_among(row->words[3], "0/1"))
		return FIT_NO;
	/* It was recorded in the autumn of 2018. */
	return fabs(atof(row->words[0]) - 1.538e9) < 5e7 ? FIT_YES : FIT_PERHAPS;
}

const struct trace_format tencent_format = {
	.name = "tencent",
	.summary = "Tencent CBS; 1 in column 4 is a write",
	.separator = ',',
	.recognises = recognises,
	.parse = table_parse,
	.layout = {
		.width = 5,
		.at = { [ROLE_TIME] = 1, [ROLE_OFFSET] = 2, [ROLE_SIZE] = 3, [ROLE_OP] = 4,
			[ROLE_VOLUME] = 5 },
		.unit = { [ROLE_TIME] = 1, [ROLE_OFFSET] = TRACE_SECTOR, [ROLE_SIZE] = TRACE_SECTOR },
		.marks = { [ACCESS_READ] = "0", [ACCESS_WRITE] = "1" },
	},
	.header = "timestamp,offset,size,iotype,volumeid",
};
