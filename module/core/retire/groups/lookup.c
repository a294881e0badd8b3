// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/retire/groups/lookup.h"

/* The paper sizes its filter for a million pages, and gives neither its bits nor its hashes. */
#define FILTER_PAGES (1U << 20)
#define BITS_PER_PAGE 8
#define HASHES 4
/* An entry of one cache names four members and two parity pages, and one of the other a pair. */
#define PAGES_IN_ENTRIES 8

int pcm_lookup_init(struct pcm_lookup *lookup, struct pcm_env *env, u32 pages)
{
	if (!lookup->entries)
		return 0;
	lookup->filter_bits = min(pages, FILTER_PAGES) * BITS_PER_PAGE;
	lookup->filter = pcm_env_alloc(env, BITS_TO_LONGS(lookup->filter_bits) * sizeof(long));
	lookup->tags = pcm_env_alloc(env, 2 * lookup->entries * sizeof(*lookup->tags));
	return lookup->filter && lookup->tags ? 0 : -ENOMEM;
}

void pcm_lookup_mark_faulty(struct pcm_lookup *lookup, u32 page)
{
	u64 hash = page;

	for (u32 i = 0; i < HASHES && lookup->entries; i++)
		test_and_set_bit_lock(pcm_random_below(&hash, lookup->filter_bits), lookup->filter);
}

bool pcm_lookup_normal(const struct pcm_lookup *lookup, struct pcm_io *io, u32 page)
{
	u64 hash = page;

	if (!lookup->entries)
		return false;
	for (u32 i = 0; i < HASHES; i++) {
		u32 bit = pcm_random_below(&hash, lookup->filter_bits);

		if (!test_bit(bit, lookup->filter))
			return false;
	}
	pcm_count(io, PCM_FILTER_FALSE_HITS, 1);
	return true;
}

static u32 *tag_of(const struct pcm_lookup *lookup, u32 page, bool mirrored)
{
	return &lookup->tags[2 * (page % lookup->entries) + mirrored];
}

void pcm_lookup_flush(struct pcm_lookup *lookup, u32 page, bool mirrored)
{
	if (lookup->entries && *tag_of(lookup, page, mirrored) == ~page)
		*tag_of(lookup, page, mirrored) = 0;
}

bool pcm_lookup_grouped(struct pcm_lookup *lookup, struct pcm_io *io, u32 page, bool mirrored)
{
	u32 *tag;

	if (!lookup->entries)
		return false;
	tag = tag_of(lookup, page, mirrored);
	if (READ_ONCE(*tag) == ~page) {
		pcm_count(io, PCM_MAP_CACHE_HITS, 1);
		return false;
	}
	pcm_count(io, PCM_MAP_CACHE_MISSES, 1);
	WRITE_ONCE(*tag, ~page);
	return true;
}

void pcm_lookup_storage(const struct pcm_lookup *lookup, const struct pcm_env *env,
			struct pcm_storage *storage)
{
	u64 pages = (env->config.stands_for ?: env->config.size) / PCM_PAGE_SIZE;

	if (!lookup->entries)
		return;
	if (pages < FILTER_PAGES)
		storage->controller.per_page += BITS_PER_PAGE;
	else
		storage->controller.fixed += FILTER_PAGES * BITS_PER_PAGE;
	storage->controller.fixed += lookup->entries * PAGES_IN_ENTRIES * PCM_PAGE_NUMBER_BITS;
}
