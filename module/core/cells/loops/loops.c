// SPDX-License-Identifier: GPL-2.0
#include "core/base/random.h"
#include "core/cells/loops/loops.h"

/* For fewer rows, saving the vector registers costs more than they gain. */
#define FEWEST_VECTOR_ROWS 8
#define TRIALS 8
#define TRIAL_PLANES 4

static const struct pcm_loops *const versions[] = {
	&pcm_loops_portable,
#ifdef PCM_HAVE_X86_VECTORS
	&pcm_loops_avx2,
	&pcm_loops_avx512,
#endif
};

static const struct pcm_loops *chosen = &pcm_loops_portable;

const struct pcm_loops *pcm_loops_at(u32 index)
{
	for (u32 i = 0; i < ARRAY_SIZE(versions); i++)
		if ((!versions[i]->usable || versions[i]->usable()) && !index--)
			return versions[i];
	return NULL;
}

void pcm_loops_choose(const struct pcm_loops *loops)
{
	WRITE_ONCE(chosen, loops);
}

const struct pcm_loops *pcm_loops_chosen(void)
{
	return READ_ONCE(chosen);
}

static __always_inline void store_with(const struct pcm_loops *loops, struct pcm_store *store)
{
	if (!loops->usable || hweight64(store->rows) < FEWEST_VECTOR_ROWS) {
		pcm_loops_portable.store(store);
		return;
	}
	pcm_vectors_begin();
	loops->store(store);
	pcm_vectors_end();
}

static __always_inline u64 settle_with(const struct pcm_loops *loops, const struct pcm_wear *wear,
				       u64 rows)
{
	if (!loops->usable || hweight64(rows) < FEWEST_VECTOR_ROWS)
		return pcm_loops_portable.settle(wear, rows);
	pcm_vectors_begin();
	rows = loops->settle(wear, rows);
	pcm_vectors_end();
	return rows;
}

static __always_inline void copy_with(const struct pcm_loops *loops, u64 *dst, const u64 *src,
				      u32 rows)
{
	if (!loops->usable || rows < FEWEST_VECTOR_ROWS) {
		pcm_loops_portable.copy(dst, src, rows);
		return;
	}
	pcm_vectors_begin();
	loops->copy(dst, src, rows);
	pcm_vectors_end();
}

__hot void pcm_rows_store(struct pcm_store *store)
{
	store_with(READ_ONCE(chosen), store);
}

u64 pcm_rows_settle(const struct pcm_wear *wear, u64 rows)
{
	return settle_with(READ_ONCE(chosen), wear, rows);
}

void pcm_rows_copy(u64 *dst, const u64 *src, u32 rows)
{
	copy_with(READ_ONCE(chosen), dst, src, rows);
}

struct trial {
	u64 cells[PCM_TILE_WORDS], pending[PCM_TILE_WORDS], planes[TRIAL_PLANES][PCM_TILE_WORDS];
	u64 data[PCM_NR_PHASES][PCM_TILE_WORDS], copy[PCM_TILE_WORDS];
	u64 *room[PCM_ROOM_FOR_PLANES];
	struct pcm_wear wear;
};

/* One cycle of writes, each read back. The counts may overflow, since nobody reads them. */
static u64 time_once(const struct pcm_loops *loops, struct trial *trial)
{
	u64 start = ktime_get_ns();

	for (u32 i = 0; i < ARRAY_SIZE(trial->data); i++) {
		const struct pcm_source source = { trial->data[i], NULL, PCM_ROW_WORDS };
		struct pcm_store store = { &trial->wear, source, U64_MAX, U64_MAX };

		trial->wear.phases[0] = i & 1 ? U64_MAX : 0;
		trial->wear.phases[1] = i & 2 ? U64_MAX : 0;
		store_with(loops, &store);
		copy_with(loops, trial->copy, trial->cells, PCM_TILE_ROWS);
	}
	settle_with(loops, &trial->wear, U64_MAX);
	return ktime_get_ns() - start;
}

void pcm_loops_choose_fastest(void)
{
	struct trial *trial = kvzalloc(sizeof(*trial), GFP_KERNEL | __GFP_NOWARN);
	const struct pcm_loops *loops, *fastest = &pcm_loops_portable;
	u64 best = U64_MAX, random = 0;

	if (!trial)
		return;
	for (u32 i = 0; i < ARRAY_SIZE(trial->data) * PCM_TILE_WORDS; i++)
		trial->data[i / PCM_TILE_WORDS][i % PCM_TILE_WORDS] = pcm_random(&random);
	pcm_wear_init(&trial->wear, trial->cells, PCM_TILE_ROWS, trial->room);
	for (; trial->wear.depth < TRIAL_PLANES; trial->wear.depth++)
		trial->wear.planes[trial->wear.depth] = trial->planes[trial->wear.depth];
	trial->wear.ones = trial->planes[0];
	trial->wear.pending = trial->pending;

	for (u32 round = 0; round < TRIALS; round++) {
		for (u32 i = 0; (loops = pcm_loops_at(i)); i++) {
			u64 time = time_once(loops, trial);

			if (time < best) {
				best = time;
				fastest = loops;
			}
		}
	}
	kvfree(trial);
	pcm_loops_choose(fastest);
}
