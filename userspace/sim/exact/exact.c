// SPDX-License-Identifier: GPL-2.0
/* Every write for real, through the whole stack, in rounds over the pages that have a place. */
#include "core/base/random.h"
#include "sim/run.h"

struct host {
	struct sim *sim;
	bool *dropped; /* logical pages that were refused, and discarded */
	u32 in_use;
	u64 random;
};

static void set_dropped(struct host *host, u32 page, bool dropped)
{
	host->in_use += host->dropped[page] - dropped;
	host->dropped[page] = dropped;
}

static int write_page(struct host *host, u32 page)
{
	struct sim *sim = host->sim;
	u32 bytes = sim->options.write_width / 8;
	u64 start = (u64)page * PCM_PAGE_SIZE, data[PCM_PAGE_WORDS];
	u32 offset = pcm_random_below(&host->random, PCM_PAGE_SIZE / bytes) * bytes;
	int ret;

	for (u32 i = 0; i < pcm_words(bytes * 8); i++)
		data[i] = pcm_random(&host->random);
	ret = pcm_device_write(sim->dev, start + offset, bytes, data);
	if (ret == -EIO)
		pcm_device_discard(sim->dev, start, PCM_PAGE_SIZE);
	else if (ret)
		return ret;

	set_dropped(host, page, ret);
	if (sim->lab)
		lab_deliver(sim->lab);
	sim->writes += !host->dropped[page];
	sim_note_capacity(sim, pcm_policy_capacity(&sim->dev->policy));
	return 0;
}

static double host_bytes(const struct lab *lab)
{
	const struct host *host = lab->context;

	return host->sim->writes * (host->sim->options.write_width / 8);
}

static void give_up_data(struct lab *lab, u32 page)
{
	pcm_device_discard(lab->dev, (u64)page * PCM_PAGE_SIZE, PCM_PAGE_SIZE);
	set_dropped(lab->context, page, true);
}

static const struct lab_engine engine = { host_bytes, give_up_data };

int sim_exact(struct sim *sim)
{
	struct host host = { sim, calloc(sim->wanted, sizeof(bool)), sim->wanted,
			     pcm_random_fork(sim->dev->env.config.seed, U64_MAX) };
	int ret = host.dropped ? 0 : -ENOMEM;

	if (!ret && sim->lab)
		lab_open(sim->lab, &engine, &host, NULL);
	while (!ret && sim->capacity) {
		u64 before = pcm_device_counter(sim->dev, PCM_PAGE_WRITES);

		for (u32 page = 0; page < sim->wanted && !ret; page++)
			if (!host.dropped[page] || host.in_use < sim->capacity)
				ret = write_page(&host, page);
		sim_note_loss_as_work(sim);
		if (pcm_device_counter(sim->dev, PCM_PAGE_WRITES) == before)
			break;
	}
	for (u32 page = 0; page < sim->pages; page++)
		sim_note_death(sim, page);
	for (u32 i = 0; sim->lab && i < sim->lab->sacrifice_count; i++)
		sim->deaths[sim->lab->sacrifices[i].page].was_sound = true;
	free(host.dropped);
	return ret;
}
