/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Wear levelling: logical page -> slot.
 *
 * Invariant: the map is one to one, and a slot that no page maps to holds no data.
 * Locking: the map changes only in a step, which runs with the disk exclusive, so it
 * is stable for anyone who holds a lane.
 */
#ifndef PCM_LEVEL_LEVEL_H
#define PCM_LEVEL_LEVEL_H

#include "core/retire/retire.h"

struct pcm_leveller {
	const struct pcm_leveller_ops *ops;
	void *state;
	struct pcm_env *env;
	struct pcm_policy *policy;
	u32 pages;
	size_t buffers;
	atomic_long_t writes;
	bool is_identity; /* level=none, whose map is not worth a call */

	/* Set by ops->init. */
	u32 slots; /* preset to @pages */
	u64 interval; /* host page writes per step; 0 for no steps */
};

/**
 * struct pcm_leveller_ops - a wear leveller, which maps logical pages to slots
 * @kind: Its name and options.
 * @init: Optional. Called once, before any I/O. May raise ``slots``, and sets ``interval``
 *	if it has @step. Returns 0, -ENOMEM, or -EINVAL from pcm_refuse().
 * @map: Returns the slot of a logical page. Called for every request, under the page's lane,
 *	so it must change nothing.
 * @unmap: The inverse of @map. Returns %PCM_NONE for a slot that no page maps to. Called
 *	with the disk exclusive.
 * @step: Optional. Changes the map a little, and moves the data to match with
 *	pcm_slots_swap(). Called after every ``interval`` host page writes, with the disk
 *	exclusive.
 * @skip: Optional. For fast-forward under a workload, on a disk with no data, from one thread.
 *	Changes the map as that many calls of @step would.
 * @next_move: Goes with @skip. Returns the number of the next step, from 1, that may move a
 *	logical page. Having both says that the leveller takes every page through all the slots
 *	alike, and that a step writes one page on average. Without them the simulator warns.
 * @stream: Optional. Saves or loads the state that changes after @init, with the disk
 *	exclusive; see &struct pcm_stream.
 * @storage: Optional. Adds what it stores (its registers, keys or tables) to a
 *	&struct pcm_storage, for ``pcmctl plan``. Called while no I/O is in flight.
 */
struct pcm_leveller_ops {
	struct pcm_kind kind;
	int (*init)(struct pcm_leveller *leveller, struct pcm_text *err);
	u32 (*map)(const struct pcm_leveller *leveller, u32 page);
	u32 (*unmap)(const struct pcm_leveller *leveller, u32 slot);
	void (*step)(struct pcm_leveller *leveller, struct pcm_io *io);
	void (*skip)(struct pcm_leveller *leveller, u64 steps);
	u64 (*next_move)(const struct pcm_leveller *leveller, u32 page);
	void (*stream)(struct pcm_leveller *leveller, struct pcm_stream *stream);
	void (*storage)(const struct pcm_leveller *leveller, struct pcm_storage *storage);
};

/* The option that a leveller copies to @interval, for a u64 of that name in struct @state. */
#define PCM_INTERVAL_OPTION(state)                                                             \
	{                                                                                      \
		.key = "interval", .help = "Host page writes for each step", .preset = "100",  \
		.type = &pcm_type_count, .offset = offsetof(struct state, interval), .min = 1, \
		.max = 1000000000                                                              \
	}

/* Exchanges the contents of two slots, either of which may be empty. Loses nothing. */
void pcm_slots_swap(struct pcm_leveller *leveller, struct pcm_io *io, u32 a, u32 b);

int pcm_leveller_init(struct pcm_leveller *leveller, struct pcm_env *env, struct pcm_policy *policy,
		      struct pcm_text *err);
int pcm_leveller_check(const struct pcm_leveller *leveller, struct pcm_text *err);

/* Counts one host page write. If it returns true, the caller owes one step. */
static inline bool pcm_leveller_step_due(struct pcm_leveller *leveller)
{
	return leveller->interval &&
	       atomic_long_inc_return(&leveller->writes) % leveller->interval == 0;
}

static inline void pcm_leveller_step(struct pcm_leveller *leveller, struct pcm_io *io)
{
	leveller->ops->step(leveller, io);
}

static inline u32 pcm_slot_of(const struct pcm_leveller *leveller, u32 page)
{
	return leveller->is_identity ? page : leveller->ops->map(leveller, page);
}

static inline u32 pcm_logical_page_of(const struct pcm_leveller *leveller, u32 slot)
{
	return leveller->ops->unmap(leveller, slot);
}

static inline bool pcm_logical_has_data(const struct pcm_leveller *leveller, u32 page)
{
	return pcm_slot_has_data(leveller->policy, pcm_slot_of(leveller, page));
}

static inline bool pcm_logical_is_plain(const struct pcm_leveller *leveller, u32 page)
{
	return pcm_slot_is_plain(leveller->policy, pcm_slot_of(leveller, page));
}

static inline int pcm_logical_read(struct pcm_leveller *leveller, struct pcm_io *io, u32 page,
				   u64 *data)
{
	return pcm_slot_read(leveller->policy, io, pcm_slot_of(leveller, page), data);
}

static inline int pcm_logical_write(struct pcm_leveller *leveller, struct pcm_io *io, u32 page,
				    const struct pcm_write *write)
{
	return pcm_slot_write(leveller->policy, io, pcm_slot_of(leveller, page), write);
}

static inline int pcm_logical_discard(struct pcm_leveller *leveller, struct pcm_io *io, u32 page)
{
	u32 slot = pcm_slot_of(leveller, page);
	int ret = pcm_slot_discard(leveller->policy, io, slot);

	if (!ret)
		pcm_slot_set_lost(leveller->policy, slot, false);
	return ret;
}

#endif
