// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <standin/time.h>

#include "pcmctl/output/history.h"

/* Fewer say too little about the rate. */
#define MIN_PAGES_LOST 2

static const char *basis_name(enum basis basis)
{
	return basis == BASIS_LOSSES ? "losses" : basis == BASIS_WEAR ? "wear" : "";
}

double history_now(const struct history *history)
{
	return ktime_get_ns() * 1e-9 - history->started;
}

static double lost_between(struct milestone from, struct milestone to)
{
	return ((double)from.capacity - to.capacity) / PCM_PAGE_SIZE;
}

static double bytes_left_by_wear(const struct status *status)
{
	const char *endurance = strstr(status->config, "endurance=");
	const __uint128_t *counters = status->counters;
	double wear = counters[PCM_CELL_WEAR];
	double budget = strtod(endurance ? strchr(endurance, '=') + 1 : "0", NULL) *
			counters[PCM_PAGES_TOTAL] * counters[PCM_DATA_CELLS];
	/* Ageing stands for writes of whole pages. */
	double bytes = counters[PCM_BYTES_WRITTEN] +
		       (double)counters[PCM_AGED_WRITES] * PCM_PAGE_SIZE;

	return fmax(budget - wear, 0) * bytes / wear;
}

static void project(struct history *history, const struct status *status, struct milestone now)
{
	double lost = lost_between(history->older, now);
	double written = now.bytes_written - history->older.bytes_written;

	if (!strcmp(status->state, "worn-out")) {
		history->basis = BASIS_LOSSES;
		history->bytes_left = 0;
	} else if (lost >= MIN_PAGES_LOST && written > 0) {
		history->basis = BASIS_LOSSES;
		history->bytes_left = (status->counters[PCM_PAGES_FREE] + 1) * written / lost;
	} else if (now.bytes_written && status->counters[PCM_CELL_FLIPS]) {
		history->basis = BASIS_WEAR;
		history->bytes_left = bytes_left_by_wear(status);
	} else {
		history->basis = BASIS_NONE;
		history->bytes_left = NAN;
	}
}

void history_add(struct history *history, const struct status *status)
{
	struct milestone now = { status->counters[PCM_BYTES_WRITTEN],
				 status->counters[PCM_EFFECTIVE_CAPACITY] };
	double time = ktime_get_ns() * 1e-9;

	if (history->samples)
		history->bytes_per_second = (now.bytes_written - history->last.bytes_written) /
					    (time - history->started - history->seconds);
	else
		history->started = time;
	history->seconds = time - history->started;

	/* Pages lost to ageing, or while nothing is written, say nothing about the workload. */
	if (!history->samples++ || history->aged_writes != status->counters[PCM_AGED_WRITES] ||
	    (now.bytes_written == history->last.bytes_written &&
	     lost_between(history->last, now) > 0)) {
		history->first = history->older = history->newer = now;
	} else if (lost_between(history->first, now) >=
		   fmax(2 * lost_between(history->first, history->newer), MIN_PAGES_LOST)) {
		history->older = history->newer;
		history->newer = now;
	}
	history->last = now;
	history->aged_writes = status->counters[PCM_AGED_WRITES];
	project(history, status, now);
}

void history_print_csv(const struct history *history, const struct status *status, FILE *out)
{
	if (history->samples == 1) {
		fputs("seconds,state", out);
		for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
			fprintf(out, ",%s", pcm_counters[i].name);
		fputs(",projected_bytes_left,projection,config\n", out);
	}
	fprintf(out, "%.3f,%s", history->seconds, status->state);
	for (u32 i = 0; i < PCM_NR_COUNTERS; i++)
		fprintf(out, ",%s", count_text(status->counters[i]).text);
	fputc(',', out);
	if (history->basis != BASIS_NONE)
		fprintf(out, "%.0f", history->bytes_left);
	fprintf(out, ",%s,\"%s\"\n", basis_name(history->basis), status->config);
}

void history_print_json(const struct history *history, const struct status *status)
{
	struct json_object *sample = status_json(status);

	json_set_real(sample, "seconds", history->seconds);
	json_set_real(sample, "projected_bytes_left", round(history->bytes_left));
	json_set_text(sample, "projection", history->basis ? basis_name(history->basis) : NULL);
	json_print_line(sample);
}
