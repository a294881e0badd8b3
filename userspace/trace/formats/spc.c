// SPDX-License-Identifier: GPL-2.0
/* UMass and the Storage Performance Council: ASU,LBA,BYTES,R|W,SECONDS[,EXTRA...] */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	if (!row_has_shape(row, "iiion*"))
		return FIT_NO;
	return word_is_whole(row->words[4]) ? FIT_PERHAPS : FIT_YES;
}

const struct trace_format spc_format = {
	.name = "spc",
	.summary = "UMass SPC, with blocks of 512 bytes",
	.separator = ',',
	.recognises = recognises,
	.parse = table_parse,
	.layout = {
		.width = 5,
		.has_extras = true,
		.at = { [ROLE_VOLUME] = 1, [ROLE_OFFSET] = 2, [ROLE_SIZE] = 3, [ROLE_OP] = 4,
			[ROLE_TIME] = 5 },
		.unit = { [ROLE_TIME] = 1, [ROLE_OFFSET] = TRACE_SECTOR, [ROLE_SIZE] = 1 },
	},
	.header = "asu,lba,size,opcode,timestamp",
};
