/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How long a trace took to record. A stretch is one part, or one log within it. Stretches lie
 * on one clock, but those of one volume cannot overlap: if they seem to, its clock restarted.
 */
#ifndef PCM_TRACE_CLOCK_H
#define PCM_TRACE_CLOCK_H

#include "core/kernel.h"

struct time_span {
	double first, last;
	u64 rows;
};

/* Starts as zeros. */
struct trace_clock {
	struct time_span whole, stretch;
	u64 volume; /* a hash of the stretch's first; 0 while none of its rows is read */
	double previous; /* the time of the last row that was read */
	double longest_pause, longest_step_back;
	struct volume_time *volumes;
	u32 volume_count;
};

/* The rows of other volumes count too, as a volume may be idle for most of a recording. */
void clock_add(struct trace_clock *clock, double time, const char *volume, bool is_read);
void clock_end_stretch(struct trace_clock *clock);

/* After the last stretch. 0 if it has no times. */
double clock_seconds(const struct trace_clock *clock);
/* A reason to mistrust that, or NULL. */
const char *clock_doubt(const struct trace_clock *clock, bool is_merged);
void clock_free(struct trace_clock *clock);

#endif
