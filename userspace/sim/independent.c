// SPDX-License-Identifier: GPL-2.0
/* Fast-forward under a policy that forms no groups: a spare starts to age when a page dies. */
#include "sim/run.h"

struct death {
	u64 time;
	u32 page;
};

/* Restores a binary min-heap whose entry @at may be too large. */
static void sift_down(struct death *heap, u32 count, u32 at)
{
	for (u64 child; (child = 2ULL * at + 1) < count; at = child) {
		child += child + 1 < count && heap[child + 1].time < heap[child].time;
		if (heap[at].time <= heap[child].time)
			return;
		swap(heap[at], heap[child]);
	}
}

int sim_independent(struct sim *sim)
{
	u32 alive = sim->wanted, next_spare = sim->wanted;
	int ret = sim_age_pages(sim, false);
	struct death *deaths;
	u64 now = 0;

	if (ret)
		return ret;
	deaths = malloc(alive * sizeof(*deaths));
	if (!deaths)
		return -ENOMEM;
	for (u32 page = 0; page < alive; page++)
		deaths[page] = (struct death){ sim->deaths[page].life, page };
	for (u32 at = alive / 2; at--;)
		sift_down(deaths, alive, at);

	while (alive) {
		sim_pass_time(sim, deaths[0].time - now, next_spare < sim->pages);
		now = deaths[0].time;
		sim->deaths[deaths[0].page].futile_moves = sim->futile_moves;
		if (next_spare < sim->pages) {
			deaths[0] = (struct death){ now + sim->deaths[next_spare].life,
						    next_spare };
			next_spare++;
		} else {
			deaths[0] = deaths[--alive];
		}
		sift_down(deaths, alive, 0);
		sim_note_capacity(sim, alive);
	}
	free(deaths);
	return 0;
}
