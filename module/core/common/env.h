/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What all layers of one disk share: its settings, its memory and its event sink.
 *
 * Memory can be refused at creation, and by pcm_io_admit(): before a write, and before it moves
 * on from a failed page. In between it cannot be abandoned without losing data or wear, so its
 * allocations never fail, and no layer has to undo half a write.
 */
#ifndef PCM_COMMON_ENV_H
#define PCM_COMMON_ENV_H

#include "core/common/counters.h"
#include "core/settings/config.h"

/* Called from the I/O path, on any CPU, with locks held. It must not call into the disk. */
typedef void pcm_notify_fn(void *context, const struct pcm_event *event);

struct pcm_io;
struct pcm_notes;

struct pcm_env {
	struct pcm_config config;
	pcm_notify_fn *notify;
	void *context;
	/* Whether anybody wants corrected errors, and where they go; see recover/errors/corrected.h. */
	bool (*is_heard)(struct pcm_env *env);
	u64 (*signal)(struct pcm_io *io, struct pcm_corrected *error);
	atomic_long_t memory_used;
	struct pcm_block *blocks;
	size_t scratch_size;
	const struct pcm_plugin *plugins[PCM_NR_LAYERS]; /* those in use */
	/* The choice whose private state pcm_env_alloc() is now serving, or NULL. */
	const struct pcm_choice *allocating_for;
	bool has_fixed_parts; /* see pcm_share_of_fixed() */
};

#define PCM_IO_RESERVE 4

/**
 * struct pcm_io - the context of one request in flight
 * @env: What all layers of the disk share.
 * @scratch: The buffers of pcm_scratch_reserve(); reach them with pcm_scratch().
 * @exclusive: The caller holds every lane, so no other request is in flight.
 * @weightless: These writes add no wear, and are not counted: fast-forward has accounted for
 *	them already, and makes them only so that the layers meet the faults.
 * @condemned: One more than the page that the policy wants retired after this write, or 0.
 * @notes: What fast-forward remembers of its page, or NULL.
 * @reserved: The number of blocks in @reserve.
 * @reserve: Memory for a write that cannot be abandoned.
 * @count: Its share of the disk's counters; add to them with pcm_count().
 * @count_high: Their bits from 64 up.
 *
 * It is used by one thread at a time.
 */
struct pcm_io {
	struct pcm_env *env;
	char *scratch;
	bool exclusive;
	bool weightless;
	u32 condemned;
	struct pcm_notes *notes;
	u32 reserved;
	void *reserve[PCM_IO_RESERVE];
	u64 count[PCM_NR_COUNTERS];
	u64 count_high[PCM_NR_COUNTERS];
};

static inline u64 pcm_half_of_ram(void)
{
	return ((u64)totalram_pages() << PAGE_SHIFT) / 2;
}

/* Whether mem_limit allows @more bytes. */
bool pcm_env_has_room(const struct pcm_env *env, size_t more);

/* For creation: zeroed, cache-aligned memory that pcm_env_release() frees, or NULL. */
void *pcm_env_alloc(struct pcm_env *env, size_t size);
void pcm_env_release(struct pcm_env *env);
/* A hash of all that was allocated for @choice. */
u64 pcm_env_fingerprint(const struct pcm_env *env, const struct pcm_choice *choice);

/* For creation: sets aside @size bytes in every pcm_io. Returns a handle for pcm_scratch(). */
size_t pcm_scratch_reserve(struct pcm_env *env, size_t size);

static inline void *pcm_scratch(const struct pcm_io *io, size_t handle)
{
	return io->scratch + handle;
}

/* Returns -ENOMEM if the disk is at its limit or the host is short of memory. */
int pcm_io_admit(struct pcm_io *io);
void pcm_io_release(struct pcm_io *io);

/* Zeroed memory, at most two pages of it. Never fails. */
void *pcm_io_alloc(struct pcm_io *io, size_t size);
void pcm_free(struct pcm_env *env, void *block, size_t size);

/* Replaces @block, which may be NULL, with a larger copy. */
void *pcm_io_grow(struct pcm_io *io, void *block, size_t old_size, size_t size);

static __always_inline void pcm_count(struct pcm_io *io, enum pcm_counter counter, __uint128_t n)
{
	u64 low, high = n >> 64;

	if (unlikely(check_add_overflow(io->count[counter], (u64)n, &low)))
		high++;
	WRITE_ONCE(io->count[counter], low);
	if (unlikely(high))
		WRITE_ONCE(io->count_high[counter], io->count_high[counter] + high);
}

static inline __uint128_t pcm_counted(const struct pcm_io *io, enum pcm_counter counter)
{
	return (__uint128_t)READ_ONCE(io->count_high[counter]) << 64 |
	       READ_ONCE(io->count[counter]);
}

/* An event of @type with every other field unused. */
static inline struct pcm_event pcm_event(enum pcm_event_type type)
{
	return (struct pcm_event){ type, PCM_NONE, PCM_NONE, PCM_NONE, PCM_NONE, PCM_NONE };
}

static inline void pcm_notify(const struct pcm_env *env, const struct pcm_event *event)
{
	if (env->notify)
		env->notify(env->context, event);
}

#endif
