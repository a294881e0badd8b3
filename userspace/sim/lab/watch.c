// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "sim/lab/watch.h"
#include "workload/memory.h"

static u64 list_sighting(void *context, struct pcm_io *io, struct pcm_corrected *error)
{
	const struct watch_lister *lister = context;
	struct watch *watch = lister->watch;
	bool is_repeat = error->errors && !error->new_faults;

	if (is_repeat || error->page_faults <= watch->last.page_faults)
		return PCM_NEVER;
	watch->is_cut |= error->new_faults && watch->count >= lister->most;
	if (watch->is_cut)
		return PCM_NEVER;
	append_to(watch->sightings, watch->count,
		  (struct sighting){
			  .wear = lister->wear + error->page_writes * lister->wear_each,
			  .error_chance = (double)(PCM_CERTAIN - lister->ff->errors.clean) /
					  PCM_CERTAIN,
			  .page_faults = error->page_faults,
			  .line_faults = error->line_faults,
			  .line = error->line,
			  .margin = error->margin,
		  });
	return PCM_NEVER;
}

void watch_free(struct watch *watch)
{
	free(watch->sightings);
	watch->sightings = NULL;
	watch->count = 0;
	watch->next = 0;
	watch->is_cut = false;
}

void watch_start_listing(struct watch_lister *lister)
{
	lister->ff->errors.hear = list_sighting;
	lister->ff->errors.context = lister;
}

void watch_stop_listing(struct watch_lister *lister)
{
	lister->ff->errors.hear = NULL;
}

static double next_sighting(const struct watch *watch)
{
	return watch->next < watch->count ? watch->sightings[watch->next].wear : INFINITY;
}

double watch_due(const struct watch *watch)
{
	return fmin(next_sighting(watch), watch->reminder ?: INFINITY);
}

void watch_report(struct watch *watch, struct lab *lab, u32 page, double wear, double writes,
		  double wear_each)
{
	struct pcm_corrected error = {
		.page = page,
		.errors = round(fmax(writes - watch->writes, 0) * watch->last.error_chance),
		.page_writes = writes,
	};
	u64 patience;

	if (next_sighting(watch) == watch_due(watch)) {
		error.new_faults = watch->sightings[watch->next].page_faults -
				   watch->last.page_faults;
		error.errors += !!error.new_faults;
		watch->last = watch->sightings[watch->next++];
	} else {
		error.errors = max(error.errors, 1ULL);
	}
	error.line = watch->last.line;
	error.page_faults = watch->last.page_faults;
	error.line_faults = watch->last.line_faults;
	error.margin = watch->last.margin;
	watch->writes = writes;
	watch->reminder = 0;

	patience = lab_report(lab, &error);
	if (patience != PCM_NEVER && watch->last.error_chance && wear_each)
		watch->reminder = wear +
				  ceil(patience / (double)watch->last.error_chance) * wear_each;
}
