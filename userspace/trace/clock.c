// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/base/random.h"
#include "trace/clock.h"
#include "workload/memory.h"

/* Among fewer rows, one long pause is no surprise. */
#define MANY_ROWS 20

struct volume_time {
	u64 volume;
	double seconds;
};

static u64 hash_of(const char *name)
{
	u64 hash = 0;

	while (name && *name)
		hash = pcm_random_fork(hash, *name++);
	return hash | 1;
}

static void widen(struct trace_clock *clock, struct time_span *span, struct time_span more)
{
	double pause = max(more.first - span->last, span->first - more.last);

	if (!span->rows) {
		*span = more;
		return;
	}
	clock->longest_pause = max(clock->longest_pause, pause);
	span->first = min(span->first, more.first);
	span->last = max(span->last, more.last);
	span->rows += more.rows;
}

void clock_add(struct trace_clock *clock, double time, const char *volume, bool is_read)
{
	widen(clock, &clock->stretch, (struct time_span){ time, time, 1 });
	if (!is_read)
		return;
	if (clock->volume)
		clock->longest_step_back = max(clock->longest_step_back, clock->previous - time);
	else
		clock->volume = hash_of(volume);
	clock->previous = time;
}

void clock_end_stretch(struct trace_clock *clock)
{
	u32 i = 0;

	if (clock->volume) {
		while (i < clock->volume_count && clock->volumes[i].volume != clock->volume)
			i++;
		if (i == clock->volume_count)
			append_to(clock->volumes, clock->volume_count,
				  (struct volume_time){ clock->volume });
		clock->volumes[i].seconds += clock->stretch.last - clock->stretch.first;
		widen(clock, &clock->whole, clock->stretch);
	}
	clock->stretch = (struct time_span){};
	clock->volume = 0;
}

double clock_seconds(const struct trace_clock *clock)
{
	double seconds = clock->whole.last - clock->whole.first;

	for (u32 i = 0; i < clock->volume_count; i++)
		seconds = max(seconds, clock->volumes[i].seconds);
	return seconds;
}

const char *clock_doubt(const struct trace_clock *clock, bool is_merged)
{
	double half = clock_seconds(clock) / 2;

	if (clock->whole.rows > 1 && !half)
		return "all its times are the same, so it has no rate";
	if (clock->longest_step_back > half && !is_merged)
		return "its times jump back; if recordings were joined, its rate is too high";
	if (clock->longest_pause > half && clock->whole.rows >= MANY_ROWS)
		return "one pause takes over half of its time; if that is a gap, its rate is too low";
	return NULL;
}

void clock_free(struct trace_clock *clock)
{
	free(clock->volumes);
}
