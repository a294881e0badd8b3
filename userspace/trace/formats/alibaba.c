// SPDX-License-Identifier: GPL-2.0
/* Alibaba's block traces: DEVICE,R|W,OFFSET,LENGTH,MICROSECONDS */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "ionnn"))
		return FIT_NO;
	/* Microseconds since 1970. */
	return floor(log10(atof(row->words[4]))) == 15 ? FIT_YES : FIT_PERHAPS;
}

const struct trace_format alibaba_format = {
	.name = "alibaba",
	.summary = "Alibaba block traces",
	.separator = ',',
	.recognises = recognises,
	.parse = table_parse,
	.layout = {
		.width = 5,
		.at = { [ROLE_VOLUME] = 1, [ROLE_OP] = 2, [ROLE_OFFSET] = 3, [ROLE_SIZE] = 4,
			[ROLE_TIME] = 5 },
		.unit = { [ROLE_TIME] = 1e-6, [ROLE_OFFSET] = 1, [ROLE_SIZE] = 1 },
	},
	.header = "device_id,opcode,offset,length,timestamp",
};
