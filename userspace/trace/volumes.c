// SPDX-License-Identifier: GPL-2.0
#include <search.h>

#include "pcmctl/cli/fail.h"
#include "trace/volumes.h"
#include "workload/memory.h"

#define MOST_VOLUMES 16384
#define MOST_LISTED 40

struct volume {
	char *name;
	struct trace_totals totals;
};

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct volume *)a)->name, ((const struct volume *)b)->name);
}

struct trace_totals *volume_totals(struct volumes *volumes, const char *name)
{
	struct volume key = { (char *)name }, *volume;
	struct volume **found = tfind(&key, &volumes->tree, by_name);

	if (found)
		return &(*found)->totals;
	if (volumes->count == MOST_VOLUMES)
		return NULL;
	volume = need_memory(calloc(1, sizeof(*volume)));
	volume->name = need_memory(strdup(name));
	need_memory(tsearch(volume, &volumes->tree, by_name));
	append_to(volumes->all, volumes->count, volume);
	return &volume->totals;
}

static int most_written_first(const void *a, const void *b)
{
	const struct volume *first = *(struct volume *const *)a,
			    *second = *(struct volume *const *)b;

	if (first->totals.bytes[ACCESS_WRITE] == second->totals.bytes[ACCESS_WRITE])
		return strverscmp(first->name, second->name);
	return first->totals.bytes[ACCESS_WRITE] > second->totals.bytes[ACCESS_WRITE] ? -1 : 1;
}

void volumes_list(struct volumes *volumes)
{
	qsort(volumes->all, volumes->count, sizeof(*volumes->all), most_written_first);
	note("%-20s %12s %16s %12s", "VOLUME", "WRITES", "BYTES WRITTEN", "READS");
	for (u32 i = 0; i < min_t(u32, volumes->count, MOST_LISTED); i++) {
		const struct trace_totals *totals = &volumes->all[i]->totals;

		note("%-20.200s %12llu %16llu %12llu", volumes->all[i]->name,
		     totals->requests[ACCESS_WRITE], totals->bytes[ACCESS_WRITE],
		     totals->requests[ACCESS_READ]);
	}
	if (volumes->count > MOST_LISTED)
		note("and %u more, with fewer bytes written", volumes->count - MOST_LISTED);
}

static void free_volume(void *volume)
{
	free(((struct volume *)volume)->name);
	free(volume);
}

void volumes_free(struct volumes *volumes)
{
	tdestroy(volumes->tree, free_volume);
	free(volumes->all);
	*volumes = (struct volumes){};
}
