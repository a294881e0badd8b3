// SPDX-License-Identifier: GPL-2.0
/* Every write of a workload for real: its trace, or writes drawn at random from its profile. */
#include "core/base/random.h"
#include "sim/life.h"
#include "sim/player.h"
#include "sim/run.h"
#include "sim/exact/standstill.h"
#include "workload/memory.h"

struct host {
	struct sim *sim;
	const struct profile *profile;
	struct player player;
	u64 *writes_before; /* each page of the profile, and then the end */
	double bytes;
	u32 writing; /* the logical page */
	u32 *losses; /* by logical page */
};

static double uniform(u64 *random)
{
	return (pcm_random(random) >> 11) * 0x1p-53;
}

static const struct profile_page *draw_page(struct host *host)
{
	u64 write = uniform(&host->player.random) * host->profile->writes;
	u32 low = 0, high = host->profile->head.pages;

	while (high - low > 1) {
		u32 middle = low + (high - low) / 2;

		*(host->writes_before[middle] <= write ? &low : &high) = middle;
	}
	return &host->profile->pages[low];
}

static void change_span(struct host *host, const struct profile_span *span, u64 *data)
{
	const struct profile_detail *detail = span->detail == PCM_NONE ?
						      NULL :
						      &host->profile->details[span->detail];
	u64 *random = &host->player.random;

	for (u32 i = 0; i < span->rows * PCM_ROW_WORDS; i++) {
		u64 flips = detail ? 0 : pcm_random_bits(random, span->rate * PCM_RATE_ONE);

		for (u32 bit = 0; detail && bit < 64; bit++)
			flips |= (u64)(pcm_random(random) % PCM_RATE_ONE <
				       detail->rates[64 * i + bit])
				 << bit;
		data[span->first * PCM_ROW_WORDS + i] ^= flips;
	}
}

/* A write covers the rows that it changes, and those between them. */
static int write_drawn(struct host *host)
{
	const struct profile_page *page = draw_page(host);
	u64 offset = (u64)page->page * PCM_PAGE_SIZE, data[PCM_PAGE_WORDS];
	u32 start = PCM_PAGE_SIZE, end = PCM_ROW_SIZE;
	int ret = pcm_device_read(host->sim->dev, offset, PCM_PAGE_SIZE, data);

	for_each_span(span, host->profile, page) {
		if (uniform(&host->player.random) * page->writes >= span->changes)
			continue;
		change_span(host, span, data);
		start = min_t(u32, start, span->first * PCM_ROW_SIZE);
		end = (span->first + span->rows) * PCM_ROW_SIZE;
	}
	start = start < end ? start : 0;
	host->writing = page->page;
	ret = ret   ?:
		      pcm_device_write(host->sim->dev, offset + start, end - start,
				       (u8 *)data + start);
	host->bytes += ret ? 0 : (double)page->bytes / page->writes;
	return ret;
}

static int apply(struct host *host, const struct access *access)
{
	struct access piece = *access;
	int ret = 0;

	/* Page by page, to know which one is being written. */
	for (u64 end = access->offset + access->len; piece.offset < end && !ret;
	     piece.offset += piece.len) {
		host->writing = piece.offset / PCM_PAGE_SIZE;
		piece.len = end - piece.offset;
		if (!piece.has_data)
			piece.len = min(piece.len, PCM_PAGE_SIZE - piece.offset % PCM_PAGE_SIZE);
		ret = player_apply(&host->player, &piece);
		host->bytes += !ret && piece.kind == ACCESS_WRITE ? piece.len : 0;
	}
	return ret;
}

static void note_progress(struct host *host)
{
	struct sim *sim = host->sim;
	const struct pcm_policy *policy = &sim->dev->policy;
	u32 lost = sim->pages - pcm_pages_in_state(policy, PCM_PAGE_NORMAL);

	if (!policy->degraded)
		return;
	sim_note_life(sim->result, sim->dev, host->bytes, pcm_policy_capacity(policy), true);
	if (lost == sim->result->pages_lost)
		return;
	if (!sim->result->pages_lost)
		sim->result->first_killer = host->writing;
	host->losses[host->writing] += lost - sim->result->pages_lost;
	sim->result->pages_lost = lost;
	sim_note_share(sim, (double)lost / (sim->pages - host->profile->head.most_held + 1));
}

static int play(struct host *host)
{
	const struct sim_options *options = &host->sim->options;
	const struct workload *workload = options->workload;
	u64 length = workload->access_count ?: host->profile->writes;
	struct standstill standstill = {};
	int ret = 0;

	do {
		for (u64 i = 0; i < length && !ret; i++) {
			if (options->stop_bytes && host->bytes >= options->stop_bytes)
				return 0;
			ret = workload->access_count ? apply(host, &workload->accesses[i]) :
						       write_drawn(host);
			if (host->sim->lab)
				lab_deliver(host->sim->lab);
			note_progress(host);
		}
	} while (!ret && (host->sim->lab || !standstill_is_reached(&standstill, &host->player)));
	host->sim->result->is_endless = !ret && !options->stop_bytes;
	return ret;
}

static double host_bytes(const struct lab *lab)
{
	return ((const struct host *)lab->context)->bytes;
}

static const struct lab_engine engine = { host_bytes };

int sim_exact_workload(struct sim *sim)
{
	const struct profile *profile = &sim->options.workload->profile;
	struct host host = { sim, profile, player_for(sim->dev),
			     new_array(u64, profile->head.pages),
			     .losses = new_array(u32, sim->wanted) };
	int ret;

	if (sim->lab)
		lab_open(sim->lab, &engine, &host, NULL);
	ret = player_fill(&host.player, filled_pages(&sim->dev->env.config, sim->options.fill));
	sim_start_life(sim->result, sim->dev);
	for (u32 i = 0; i < profile->head.pages; i++) {
		const struct profile_page *page = &profile->pages[i];

		host.writes_before[i + 1] = host.writes_before[i] + page->writes;
		if (!ret && !page->writes && page->flags & PCM_RECORDED_HELD)
			ret = player_fill_page(&host.player, page->page);
	}
	note_progress(&host);
	ret = ret ?: play(&host);
	sim->result->fullness = (double)pages_with_data(sim->dev) / sim->wanted;
	for (u32 page = 0; page < sim->wanted; page++)
		sim_note_killer(sim->result, page, host.losses[page]);
	sim_end_life(sim->result, host.bytes, pcm_device_wide_counter(sim->dev, PCM_MEDIUM_BYTES),
		     ret == -EIO);
	free(host.writes_before);
	free(host.losses);
	return ret == -EIO ? 0 : ret;
}
