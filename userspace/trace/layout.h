/* SPDX-License-Identifier: GPL-2.0 */
/* Where a table keeps what, and in which units. */
#ifndef PCM_TRACE_LAYOUT_H
#define PCM_TRACE_LAYOUT_H

#include "workload/access.h"

enum role {
	ROLE_TIME,
	ROLE_OP,
	ROLE_OFFSET,
	ROLE_SIZE,
	ROLE_VOLUME,
	ROLE_ACTION,
	NR_ROLES
};

#define MARKS_SIZE 64

struct layout {
	u32 width; /* the fields of a row; 0 if the format is not a table */
	bool has_extras; /* more may follow */
	bool ends_in_remark; /* which a row may lack */
	u32 at[NR_ROLES]; /* columns, counted from 1; 0 for none */
	double unit[NR_ROLES]; /* in seconds or bytes */
	u32 subvolume; /* a column that completes the volume's name */
	/* The words for each enum access_kind, as in "0a/2a". With none, the usual ones. */
	char marks[3][MARKS_SIZE];
	bool only_writes; /* in place of an operation's column */
	u64 fixed_size; /* in place of a size's */
};

#endif
