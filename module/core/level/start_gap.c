// SPDX-License-Identifier: GPL-2.0
/*
 * Randomised Start-Gap (Qureshi et al., MICRO 2009). One slot, the gap, is empty. Each step
 * moves its neighbour into it, so that one trip of the gap shifts every page by one slot.
 * A fixed shuffle comes first, and keeps hot neighbours from wearing the same slots in turn.
 */
#include "core/base/random.h"
#include "core/common/stream.h"
#include "core/level/level.h"

#define ROUNDS 4
#define KEY_SALT 0x5374617274476170ULL

struct start_gap {
	u64 interval;
	u64 keys[ROUNDS];
	u32 half_bits;
	u32 start, gap;
};

/* A Feistel network, which the same rounds in the opposite order undo. */
static u32 feistel(const struct start_gap *sg, u32 value, bool undo)
{
	u32 mask = pcm_mask(sg->half_bits), left = value >> sg->half_bits, right = value & mask;

	for (u32 i = 0; i < ROUNDS; i++) {
		u64 state = sg->keys[undo ? ROUNDS - 1 - i : i] ^ right;

		left ^= pcm_random(&state) & mask;
		swap(left, right);
	}
	return right << sg->half_bits | left;
}

/* Repeating it until the value is in range makes a permutation of any number of pages. */
static u32 shuffle(const struct pcm_leveller *leveller, u32 value, bool undo)
{
	do
		value = feistel(leveller->state, value, undo);
	while (value >= leveller->pages);
	return value;
}

static int start_gap_init(struct pcm_leveller *leveller, struct pcm_text *err)
{
	u64 random = pcm_random_fork(leveller->env->config.seed, KEY_SALT);
	struct start_gap *sg = leveller->state;

	for (u32 i = 0; i < ROUNDS; i++)
		sg->keys[i] = pcm_random(&random);
	while (BIT_ULL(2 * sg->half_bits) < leveller->pages)
		sg->half_bits++;
	sg->gap = leveller->pages;
	leveller->slots = leveller->pages + 1;
	leveller->interval = sg->interval;
	return 0;
}

static u32 start_gap_map(const struct pcm_leveller *leveller, u32 page)
{
	const struct start_gap *sg = leveller->state;
	u32 slot = (shuffle(leveller, page, false) + sg->start) % leveller->pages;

	return slot + (slot >= sg->gap);
}

static u32 start_gap_unmap(const struct pcm_leveller *leveller, u32 slot)
{
	const struct start_gap *sg = leveller->state;
	u32 pages = leveller->pages;

	if (slot == sg->gap)
		return PCM_NONE;
	return shuffle(leveller, (slot - (slot > sg->gap) + pages - sg->start) % pages, true);
}

static void start_gap_step(struct pcm_leveller *leveller, struct pcm_io *io)
{
	struct start_gap *sg = leveller->state;
	u32 from = sg->gap ? sg->gap - 1 : leveller->pages;

	pcm_slots_swap(leveller, io, from, sg->gap);
	if (!sg->gap)
		sg->start = (sg->start + 1) % leveller->pages;
	sg->gap = from;
}

static void start_gap_skip(struct pcm_leveller *leveller, u64 steps)
{
	struct start_gap *sg = leveller->state;
	u64 travelled = leveller->pages - sg->gap + steps;

	sg->start = (sg->start + travelled / leveller->slots) % leveller->pages;
	sg->gap = leveller->pages - travelled % leveller->slots;
}

static u64 start_gap_next_move(const struct pcm_leveller *leveller, u32 page)
{
	const struct start_gap *sg = leveller->state;

	return (sg->gap + leveller->slots - start_gap_map(leveller, page)) % leveller->slots;
}

static void start_gap_stream(struct pcm_leveller *leveller, struct pcm_stream *stream)
{
	struct start_gap *sg = leveller->state;

	pcm_stream_u32(stream, &sg->start, leveller->pages - 1);
	pcm_stream_u32(stream, &sg->gap, leveller->pages);
}

/* The start, the gap, the count of writes and the keys. */
static void start_gap_storage(const struct pcm_leveller *leveller, struct pcm_storage *storage)
{
	storage->controller.fixed += (3 + ROUNDS) * PCM_PAGE_NUMBER_BITS;
}

static const struct pcm_param start_gap_options[] = { PCM_INTERVAL_OPTION(start_gap), {} };

const struct pcm_leveller_ops pcm_leveller_start_gap = {
	.kind = {
		.name = "start-gap",
		.summary = "Rotates shuffled pages through the slots, by way of one extra page",
		.guarantee = "Every page moves once in (pages + 1) * interval writes",
		.options = start_gap_options,
		.state_size = sizeof(struct start_gap),
		.examples = PCM_WORDS("level=start-gap,interval=8"),
	},
	.init = start_gap_init,
	.map = start_gap_map,
	.unmap = start_gap_unmap,
	.step = start_gap_step,
	.skip = start_gap_skip,
	.next_move = start_gap_next_move,
	.stream = start_gap_stream,
	.storage = start_gap_storage,
};
