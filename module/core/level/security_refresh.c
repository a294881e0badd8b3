// SPDX-License-Identifier: GPL-2.0
/*
 * Security Refresh (Seong et al., ISCA 2010), with one level. Each round draws a key that
 * pairs the slots off, and a pointer walks over them and swaps each pair once.
 *
 * The paper pairs slot s with s ^ key, which needs a power of two of them. Here its partner
 * is key - s, modulo the number of pages. That too sends a page to any slot with equal
 * chance, and all past rounds add up to one map: page -> offset + page, or offset - page.
 */
#include "core/base/random.h"
#include "core/common/stream.h"
#include "core/level/level.h"

#define KEY_SALT 0x5365635265667273ULL

struct security_refresh {
	u64 interval;
	u64 random;
	u32 offset;
	bool mirrored;
	u32 key, pointer;
};

static u32 minus(const struct pcm_leveller *leveller, u32 a, u32 b)
{
	return a >= b ? a - b : a + leveller->pages - b;
}

/* Where this round has so far taken what @slot held at its start, and the reverse. */
static u32 refreshed(const struct pcm_leveller *leveller, u32 slot)
{
	const struct security_refresh *sr = leveller->state;
	u32 partner = minus(leveller, sr->key, slot);

	return min(slot, partner) < sr->pointer ? partner : slot;
}

static int refresh_init(struct pcm_leveller *leveller, struct pcm_text *err)
{
	struct security_refresh *sr = leveller->state;

	sr->random = pcm_random_fork(leveller->env->config.seed, KEY_SALT);
	sr->offset = pcm_random_below(&sr->random, leveller->pages);
	sr->key = pcm_random_below(&sr->random, leveller->pages);
	leveller->interval = sr->interval;
	return 0;
}

static u32 refresh_map(const struct pcm_leveller *leveller, u32 page)
{
	const struct security_refresh *sr = leveller->state;
	u32 negated = sr->mirrored ? page : minus(leveller, 0, page);

	return refreshed(leveller, minus(leveller, sr->offset, negated));
}

static u32 refresh_unmap(const struct pcm_leveller *leveller, u32 slot)
{
	const struct security_refresh *sr = leveller->state;
	u32 negated = minus(leveller, sr->offset, refreshed(leveller, slot));

	return sr->mirrored ? negated : minus(leveller, 0, negated);
}

static void refresh_skip(struct pcm_leveller *leveller, u64 steps)
{
	struct security_refresh *sr = leveller->state;

	for (steps += sr->pointer; steps >= leveller->pages; steps -= leveller->pages) {
		sr->offset = minus(leveller, sr->key, sr->offset);
		sr->mirrored = !sr->mirrored;
		sr->key = pcm_random_below(&sr->random, leveller->pages);
	}
	sr->pointer = steps;
}

static void refresh_step(struct pcm_leveller *leveller, struct pcm_io *io)
{
	struct security_refresh *sr = leveller->state;
	u32 partner = minus(leveller, sr->key, sr->pointer);

	if (partner > sr->pointer)
		pcm_slots_swap(leveller, io, sr->pointer, partner);
	refresh_skip(leveller, 1);
}

/* A page that has had its turn in this round may be the first to move in the next. */
static u64 refresh_next_move(const struct pcm_leveller *leveller, u32 page)
{
	const struct security_refresh *sr = leveller->state;
	u32 slot = refresh_map(leveller, page), turn = min(slot, minus(leveller, sr->key, slot));

	return (turn >= sr->pointer ? turn : leveller->pages) - sr->pointer + 1;
}

static void refresh_stream(struct pcm_leveller *leveller, struct pcm_stream *stream)
{
	struct security_refresh *sr = leveller->state;

	pcm_stream_u64(stream, &sr->random, U64_MAX);
	pcm_stream_u32(stream, &sr->offset, leveller->pages - 1);
	pcm_stream_bool(stream, &sr->mirrored);
	pcm_stream_u32(stream, &sr->key, leveller->pages - 1);
	pcm_stream_u32(stream, &sr->pointer, leveller->pages - 1);
}

/* The old map, the new key, the pointer and the count of writes. */
static void refresh_storage(const struct pcm_leveller *leveller, struct pcm_storage *storage)
{
	storage->controller.fixed += 4 * PCM_PAGE_NUMBER_BITS;
}

static const struct pcm_param refresh_options[] = { PCM_INTERVAL_OPTION(security_refresh), {} };

const struct pcm_leveller_ops pcm_leveller_security_refresh = {
	.kind = {
		.name = "security-refresh",
		.summary = "Swaps pages in pairs, under a new random key in each round",
		.guarantee = "Every page goes to a random slot once in pages * interval writes",
		.options = refresh_options,
		.state_size = sizeof(struct security_refresh),
		.examples = PCM_WORDS("level=security-refresh,interval=8"),
	},
	.init = refresh_init,
	.map = refresh_map,
	.unmap = refresh_unmap,
	.step = refresh_step,
	.skip = refresh_skip,
	.next_move = refresh_next_move,
	.stream = refresh_stream,
	.storage = refresh_storage,
};
