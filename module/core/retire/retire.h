/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Page policies: slot -> physical page, mirror pair or parity group.
 *
 * A slot is empty (it reads as zeros), placed (the policy can read its data from the
 * cells) or rescued (its data is in controller RAM). A page is free in the pool, has a
 * tenant slot, or is out of normal service and in the policy's care.
 *
 * Invariants: only a discard empties a slot; a slot is never both placed and rescued;
 * a placed slot and its page name each other.
 *
 * Locking: the caller owns the slot, through its lane, and with it the slot's page. A
 * policy must lock whatever else its slots share, or work on it only when io->exclusive.
 */
#ifndef PCM_RETIRE_RETIRE_H
#define PCM_RETIRE_RETIRE_H

#include "core/cells/ageing.h"
#include "core/encode/encode.h"
#include "core/retire/pool.h"

#define PCM_NR_PAGE_STATES (PCM_PAGE_SUSPECT + 1)

/* Both store their numbers inverted, so that a zeroed entry reads as PCM_NONE. */
struct pcm_slot {
	u32 inverted_page;
	bool lost; /* a read has failed, so a move may since have stored wrong data as good */
	bool unannounced; /* is rescued, and no event has said so yet */
	u64 *rescued;
};

struct pcm_frame {
	u32 inverted_tenant;
	u32 state;
};

struct pcm_policy;

/* Changes a page's cells behind the controller's back. */
typedef void pcm_disturb_fn(struct pcm_io *io, void *context);

/**
 * struct pcm_policy_ops - a page policy, which keeps slots on physical pages
 * @kind: Its name and options.
 * @loses_data: It is exempt from the data promise.
 * @passes_through: For a slot on a page in normal service, @read is one pcm_page_read(), and
 *	@write one pcm_page_write() if that succeeds. Saying so saves a copy in reads.
 *	Implied if both are left out.
 * @only_spares: Fast-forward's picture of @write is true: data stays on one page, or in its
 *	group, until that fails, and nothing else is written. Otherwise the simulator warns.
 *	Implied if @write is left out.
 * @stays_home: A slot has no page but its home, so the disk has no spares.
 * @init: Called once, before any I/O. Returns 0, -ENOMEM, or -EINVAL from pcm_refuse().
 * @exit: Called once, after all I/O, even if @init failed.
 * @read: Reads a placed slot, under its lane. Returns 0, or -EIO if the data cannot be
 *	corrected. The default is pcm_sparing_read().
 * @write: Stores the data and leaves the slot placed, under its lane. Returns 0, -ENOSPC,
 *	-ENOMEM, or -EAGAIN to be called again with the disk exclusive. After an error a slot
 *	whose cells it has spoiled must be left unplaced, and the caller rescues the data. The
 *	default is pcm_sparing_write(), whose failed pages go to @give_up.
 * @release: Unplaces a placed slot whose data is no longer wanted, under its lane. Returns
 *	0, or -EAGAIN as @write does. The default is pcm_sparing_release().
 * @disturb: Runs ``change`` and keeps all data. Called by injection and ageing, with the
 *	disk exclusive. The default suits pages that serve one slot each.
 * @has_room: Returns whether pages out of normal service have room for one more slot. Called
 *	at any time, under no lock. By default they have none.
 * @partners: Lists up to %PCM_MAX_PARTNERS other pages of a page's group, and returns their
 *	number. Called for health reports, with the disk exclusive.
 * @obey: Carries out an order, which is a program's request to retire, migrate, pair or
 *	group pages. The disk is exclusive. Returns as pcm_device_order(). Without it, orders are
 *	refused.
 * @corrected: Hears of a corrected error, from whoever owns the page. Returns 0 to have the
 *	page retired once its data has moved to a free one. That is not done if there is none,
 *	or if ``early_limit`` pages have gone so. Otherwise it returns the number of errors after
 *	which fast-forward must call again, or %PCM_NEVER if only new faults matter. Real writes
 *	report every error. Only for a policy that leaves pages in normal service to the pool.
 * @check: Proves the policy's invariants, with the disk exclusive. Returns 0, -EINTR, or
 *	-EINVAL from pcm_refuse().
 * @stream: Saves or loads the state that changes after @init, with the disk exclusive; see
 *	&struct pcm_stream.
 * @loss_chance: For fast-forward. Returns the chance per write that @write gives up on a
 *	page whose writes fail with the chance given, out of %PCM_CERTAIN. It must change nothing,
 *	as the simulator calls it from several threads. By default the first failure ends a page.
 *	Needs @write.
 * @give_up: Takes over a normal or suspect page that has been given up, has no tenant and is
 *	not in the pool. Called by ageing with the disk exclusive, and by the default @write under
 *	a lane. By default the page is retired.
 * @exercise: For fast-forward, with the disk exclusive. Writes every cell of a grouped page
 *	both ways, through the group's write path, so that all its faults are found and acted on.
 *	Keeps all data. Required for groups, and needs @write.
 * @holder: For fast-forward, with the disk exclusive. Returns the first page of the pair of
 *	which a page is the mirror copy. By default, and for any other page, that page itself.
 * @storage: Adds what it stores besides the map from slots to pages to a
 *	&struct pcm_storage, for ``pcmctl plan``. Called while no I/O is in flight.
 *
 * Every op is optional, and may sleep unless it is under no lock. A policy that groups pages also
 * keeps ``salvaged`` in its ``struct pcm_policy``: the number of slots that its pages out of
 * normal service can hold.
 */
struct pcm_policy_ops {
	struct pcm_kind kind;
	bool loses_data;
	bool passes_through;
	bool only_spares;
	bool stays_home;
	int (*init)(struct pcm_policy *policy, struct pcm_text *err);
	void (*exit)(struct pcm_policy *policy);

	int (*read)(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data);
	int (*write)(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		     const struct pcm_write *write);
	int (*release)(struct pcm_policy *policy, struct pcm_io *io, u32 slot);

	void (*disturb)(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			pcm_disturb_fn *change, void *context);
	bool (*has_room)(const struct pcm_policy *policy);
	u32 (*partners)(const struct pcm_policy *policy, u32 page, u32 *pages);
	int (*obey)(struct pcm_policy *policy, struct pcm_io *io, const struct pcm_order *order,
		    struct pcm_text *err);
	u64 (*corrected)(struct pcm_policy *policy, struct pcm_io *io,
			 const struct pcm_corrected *error);
	int (*check)(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err);
	void (*stream)(struct pcm_policy *policy, struct pcm_stream *stream);

	u64 (*loss_chance)(const struct pcm_policy *policy, u64 failure);
	void (*give_up)(struct pcm_policy *policy, struct pcm_io *io, u32 page);
	void (*exercise)(struct pcm_policy *policy, struct pcm_io *io, u32 page);
	u32 (*holder)(const struct pcm_policy *policy, u32 page);
	void (*storage)(const struct pcm_policy *policy, struct pcm_storage *storage);
};

struct pcm_policy {
	const struct pcm_policy_ops *ops;
	void *state;
	struct pcm_env *env;
	struct pcm_encoder *encoder;
	struct pcm_table slots; /* of struct pcm_slot */
	struct pcm_table frames; /* of struct pcm_frame, by physical page */
	size_t buffer;
	bool degraded;
	bool takes_buffers; /* see pcm_slot_write_buffer() */
	struct pcm_pool pool;
	atomic_long_t in_state[PCM_NR_PAGE_STATES];
	atomic_long_t rescued;
	atomic_long_t retired_early;
	bool host_yields; /* set by a simulator whose host gives up the data that has no place */

	/* Kept by the policy: the slots that its pages out of normal service can hold. */
	atomic_long_t salvaged;
	atomic_long_t parity_pages; /* in controller RAM */
	bool holds_no_data; /* set by ops->init for a bound that only fast-forward can run */
	u32 early_limit; /* on @retired_early; ops->init may lower it from all the pages */
	bool window_lapsed; /* ops->corrected has let errors pass for coming too slowly */
};

/* For the layer above. */

int pcm_policy_init(struct pcm_policy *policy, struct pcm_env *env, struct pcm_encoder *encoder,
		    u32 slots, u32 pages, struct pcm_text *err);
void pcm_policy_exit(struct pcm_policy *policy);
int pcm_policy_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err);
void pcm_policy_stream(struct pcm_policy *policy, struct pcm_stream *stream);

/* Whether the chosen policy, if there is such a one, sets ->stays_home. */
bool pcm_policy_stays_home(const struct pcm_config *config);
/* Whether it has ->give_up, and leaves writing to the default. */
bool pcm_policy_acts_only_in_give_up(const struct pcm_policy *policy);

bool pcm_slot_has_data(const struct pcm_policy *policy, u32 slot);
/* See pcm_patterns_are_plain(). */
bool pcm_slot_is_plain(const struct pcm_policy *policy, u32 slot);
int pcm_slot_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data);
/* After an error the slot holds its old data or the new. */
int pcm_slot_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		   const struct pcm_write *write);
/*
 * The same for a whole page, from a @buffer that may change meanwhile, with room for a @copy.
 * Only for a policy that takes_buffers: its write is the default, which need not see the data.
 */
int pcm_slot_write_buffer(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *buffer,
			  u64 *copy);
/* Returns 0, or -EAGAIN with nothing changed. */
int pcm_slot_discard(struct pcm_policy *policy, struct pcm_io *io, u32 slot);

/* Marks a slot whose data cannot be trusted. Reads fail until the host writes or discards it. */
static inline void pcm_slot_set_lost(struct pcm_policy *policy, u32 slot, bool lost)
{
	struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	if (entry && unlikely(entry->lost != lost))
		entry->lost = lost;
}

/* These two need the disk exclusive. They rescue data that has no place, and so cannot fail. */
void pcm_slot_keep(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data);
void pcm_policy_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			pcm_disturb_fn *change, void *context);

static inline u64 pcm_pages_in_state(const struct pcm_policy *policy, enum pcm_page_state state)
{
	return atomic_long_read(&policy->in_state[state]);
}

/* The slots that the surviving pages can hold. */
static inline u64 pcm_policy_capacity(const struct pcm_policy *policy)
{
	return pcm_pages_in_state(policy, PCM_PAGE_NORMAL) + atomic_long_read(&policy->salvaged);
}

/* The free pages that a leveller needs for its moves, and that no early retirement may take. */
static inline u32 pcm_policy_gap(const struct pcm_policy *policy)
{
	return policy->slots.entries - policy->env->config.size / PCM_PAGE_SIZE;
}

/* Whether the data of a page that is still sound has a page to go to. */
static inline bool pcm_policy_can_spare(const struct pcm_policy *policy)
{
	return pcm_pool_free(&policy->pool) > pcm_policy_gap(policy);
}

static inline bool pcm_policy_may_retire_early(const struct pcm_policy *policy)
{
	return atomic_long_read(&policy->retired_early) < policy->early_limit;
}

/* Counts one more page as retired early, unless that would pass the limit. */
static inline bool pcm_policy_claim_early(struct pcm_policy *policy)
{
	if (atomic_long_inc_return(&policy->retired_early) <= policy->early_limit)
		return true;
	atomic_long_dec(&policy->retired_early);
	return false;
}

/* Whether a write to one of @wanted slots would now find no place. */
bool pcm_policy_starved(const struct pcm_policy *policy, u32 wanted);

/* For policies. */

static inline u32 pcm_slot_page(const struct pcm_policy *policy, u32 slot)
{
	const struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	return entry ? ~entry->inverted_page : PCM_NONE;
}

static inline u32 pcm_page_tenant(const struct pcm_policy *policy, u32 page)
{
	const struct pcm_frame *frame = pcm_table_peek(&policy->frames, page);

	return frame ? ~frame->inverted_tenant : PCM_NONE;
}

static inline enum pcm_page_state pcm_page_state(const struct pcm_policy *policy, u32 page)
{
	const struct pcm_frame *frame = pcm_table_peek(&policy->frames, page);

	return frame ? frame->state : PCM_PAGE_NORMAL;
}

/* The slot's data in controller RAM, or NULL. */
static inline const u64 *pcm_slot_rescued(const struct pcm_policy *policy, u32 slot)
{
	const struct pcm_slot *entry = pcm_table_peek(&policy->slots, slot);

	return entry ? entry->rescued : NULL;
}

void pcm_slot_place(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u32 page);
void pcm_slot_unplace(struct pcm_policy *policy, u32 slot);
/* Holds @data in controller RAM for a slot that is not placed. */
void pcm_slot_rescue(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data);
/* The same while a place is sought. If none is found, pcm_slot_announce_rescue() says so. */
void pcm_slot_hold(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data);
void pcm_slot_announce_rescue(struct pcm_policy *policy, u32 slot);
/* The default for ops->disturb. */
void pcm_page_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
		      pcm_disturb_fn *change, void *context);
/* The page must not be in the pool. */
void pcm_page_set_state(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			enum pcm_page_state state);

/* Sparing over pages in normal service, which most policies build on (sparing.c). */

/* Takes charge of a page that has failed a write, and has no tenant. */
typedef void pcm_failed_page_fn(struct pcm_policy *policy, struct pcm_io *io, u32 page);

void pcm_page_retire(struct pcm_policy *policy, struct pcm_io *io, u32 page);
int pcm_sparing_read(struct pcm_policy *policy, struct pcm_io *io, u32 slot, u64 *data);
/* Writes in place, then to one free page after another. Returns 0, -ENOSPC or -ENOMEM. */
int pcm_sparing_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write, pcm_failed_page_fn *failed);
/* The same for a slot that has no page, or whose page has just failed the write. */
int pcm_sparing_replace(struct pcm_policy *policy, struct pcm_io *io, u32 slot, const u64 *data,
			pcm_failed_page_fn *failed);
int pcm_sparing_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot);

/* The default for ops->write, and where its failed pages go. */
int pcm_default_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		      const struct pcm_write *write);
void pcm_default_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page);

#endif
