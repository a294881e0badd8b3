// SPDX-License-Identifier: GPL-2.0
/* Pages in RePRAM's groups. The settings must choose retire=repram and scheme=none. */
#include <math.h>

#include "core/retire/ageing.h"
#include "core/retire/groups/grouping_state.h"
#include "trial.h"

#define MOST_TRIALS 100000
#define ENOUGH_MATCHES 2000
#define STEPS_PER_ENDURANCE 64
#define ACCESSES_PER_PAGE 4
#define ZIPF 1.2

/* SIZE PARITIES LEAST MOST: random groups tried for each that is compatible, or null if none is. */
void trial_matching(struct trial *trial)
{
	struct pcm_grouping *grouping = trial->dev->policy.state;
	u32 size = trial->numbers[0], least = trial->numbers[2], most = trial->numbers[3];
	u32 trials, matches = 0, pages[PCM_MAX_GROUP];

	need(size > min_t(u32, PCM_MAX_GROUP, trial->pages) || least > most || most > PCM_PAGE_SIZE,
	     "no such group");
	for (u32 page = 0; page < trial->pages; page++) {
		struct pcm_member *member = pcm_member_add(&grouping->groups, trial->io, page);
		u32 faults = least + pcm_random_below(&trial->random, most - least + 1);

		while (member->faults < faults) {
			u32 byte = pcm_random_below(&trial->random, PCM_PAGE_SIZE);

			member->faults += !pcm_bit(member->vector, byte);
			pcm_bit_assign(member->vector, byte, true);
		}
	}
	for (trials = 0; trials < MOST_TRIALS && matches < ENOUGH_MATCHES; trials++) {
		for (u32 found = 0; found < size;
		     found += !pcm_is_among(pages, found, pages[found]))
			pages[found] = pcm_random_below(&trial->random, trial->pages);
		matches += pcm_first_clash(&grouping->groups, pages, size, trial->numbers[1]) ==
			   PCM_NONE;
	}
	if (matches)
		print_item("%.9g", (double)trials / matches);
	else
		print_item("null");
}

/* After each equal step of the chip's life: how often a page has sought partners, on average. */
void trial_enlistments(struct trial *trial)
{
	struct pcm_age step = { trial->dev->env.config.endurance / STEPS_PER_ENDURANCE };
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);

	while (pcm_policy_capacity(&trial->dev->policy)) {
		need(pcm_device_age(trial->dev, &step, &err), err.buf);
		print_item("%.9g", (double)trial->enlistments / trial->pages);
	}
}

/* Gives up on so many pages of an empty disk, with @faults faulty bytes in each. */
static void fail_pages(struct trial *trial, u32 count, u32 faults)
{
	struct pcm_policy *policy = &trial->dev->policy;
	struct pcm_io *io = pcm_device_lock(trial->dev);

	while (count) {
		u32 page = pcm_random_below(&trial->random, trial->pages);
		u32 byte = pcm_random_below(&trial->random, PCM_PAGE_SIZE - faults);

		if (pcm_page_state(policy, page) != PCM_PAGE_NORMAL)
			continue;
		for (u32 i = 0; i < faults; i++)
			pcm_cell_stick(io, pcm_medium_page(&trial->dev->medium, io, page),
				       8 * (byte + i), 0, PCM_FAULT_INJECTED);
		pcm_page_give_up(policy, io, page);
		count--;
	}
	pcm_device_unlock(trial->dev);
}

static void access_page(struct trial *trial, u64 page, bool is_write)
{
	u64 data[PCM_PAGE_WORDS], offset = page * PCM_PAGE_SIZE;

	if (is_write)
		fill_random(data, PCM_PAGE_WORDS, &trial->random);
	need(is_write ? pcm_device_write(trial->dev, offset, PCM_PAGE_SIZE, data) :
			pcm_device_read(trial->dev, offset, PCM_PAGE_SIZE, data),
	     "an access failed");
}

/* Returns the pages that the disk holds. */
static u32 fill_disk(struct trial *trial)
{
	u32 capacity = pcm_policy_capacity(&trial->dev->policy);

	for (u32 page = 0; page < capacity; page++)
		access_page(trial, page, true);
	return capacity;
}

/* PERCENT: the extra accesses of a read, when so many pages have one fault. */
void trial_accesses(struct trial *trial)
{
	u64 capacity, before;

	need(trial->numbers[0] > 100, "not a percentage");
	fail_pages(trial, trial->pages * trial->numbers[0] / 100, 1);
	capacity = fill_disk(trial);
	before = pcm_device_counter(trial->dev, PCM_EXTRA_ACCESSES);
	for (u32 page = 0; page < capacity; page++)
		access_page(trial, page, false);
	print_item("%.9g", (double)(pcm_device_counter(trial->dev, PCM_EXTRA_ACCESSES) - before) /
				   capacity);
}

enum pattern {
	UNIFORM,
	SKEWED,
	SEQUENTIAL,
	NR_PATTERNS
};

static u32 next_page(struct trial *trial, enum pattern pattern, u32 turn, u32 pages)
{
	double share = ldexp(pcm_random(&trial->random) >> 11, -53);

	if (pattern == SEQUENTIAL)
		return turn % pages;
	if (pattern == UNIFORM)
		return share * pages;
	/* A power law, by the inverse of its distribution. The faulty pages are scattered already. */
	return fmin(pow(1 - share * (1 - pow(pages + 1, 1 - ZIPF)), 1 / (1 - ZIPF)), pages) - 1;
}

/*
 * PERCENT TIERS: the modelled nanoseconds of an access in each pattern, with reads and writes
 * equally likely. Equal shares of the faulty pages have 1, 2, ... TIERS faulty bytes.
 */
void trial_busy_time(struct trial *trial)
{
	u32 tiers = trial->numbers[1], accesses = ACCESSES_PER_PAGE * trial->pages, capacity;
	u64 coins = ~trial->random;

	need(trial->numbers[0] > 100 || tiers > PCM_MAX_TIERS, "no such mix");
	/* The worst go first, since they would take partners from the better ones. */
	for (u32 faults = tiers; faults; faults--)
		fail_pages(trial, trial->pages * trial->numbers[0] / 100 / tiers, faults);
	capacity = fill_disk(trial);

	for (enum pattern pattern = 0; pattern < NR_PATTERNS; pattern++) {
		u64 before = pcm_device_counter(trial->dev, PCM_BUSY_TIME);

		for (u32 turn = 0; turn < accesses; turn++)
			access_page(trial, next_page(trial, pattern, turn, capacity),
				    pcm_random(&coins) >> 63);
		print_item("%.9g",
			   (double)(pcm_device_counter(trial->dev, PCM_BUSY_TIME) - before) /
				   accesses);
	}
}
