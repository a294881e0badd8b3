// SPDX-License-Identifier: GPL-2.0
/* MQSim and SSDsim: NANOSECONDS DEVICE SECTOR SECTORS 0|1 */
#include "trace/formats/table.h"

static enum fit recognises(const struct trace_row *row)
{
	return row_has_shape(row, "iiiii") && word_is_among(row->words[4], "0/1") ? FIT_YES :
										    FIT_NO;
}

/* clang-format off */
#define LAYOUT {                                                                                  \
	.width = 5,                                                                               \
	.at = { [ROLE_TIME] = 1, [ROLE_VOLUME] = 2, [ROLE_OFFSET] = 3, [ROLE_SIZE] = 4,           \
		[ROLE_OP] = 5 },                                                                  \
	.unit = { [ROLE_TIME] = 1e-9, [ROLE_OFFSET] = TRACE_SECTOR, [ROLE_SIZE] = TRACE_SECTOR }, \
	.marks = { [ACCESS_READ] = "1", [ACCESS_WRITE] = "0" },                                   \
}
/* clang-format on */

const struct trace_format mqsim_format = {
	.name = "mqsim",
	.summary = "MQSim; 0 in column 5 is a write, and times are in ns",
	.separator = CUT_AT_BLANKS,
	.recognises = recognises,
	.parse = table_parse,
	.layout = LAYOUT,
};

const struct trace_format ssdsim_format = {
	.name = "ssdsim",
	.summary = "SSDsim, which is the same",
	.separator = CUT_AT_BLANKS,
	.parse = table_parse,
	.layout = LAYOUT,
};
