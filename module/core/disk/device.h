/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One emulated disk: the only interface that the driver and the tools need.
 *
 * Every function may sleep, and may be called from any number of threads, except that
 * nothing may overlap pcm_device_destroy().
 *
 * Locking: requests are spread over lanes by logical page, and hold one lane's mutex
 * for each page that they touch. Work that moves other pages' data (a levelling step,
 * a regrouping, an injection) takes every lane, which io->exclusive tells the layers.
 * Reclaim may be waiting for this disk, so nothing allocated under a lane may start I/O.
 */
#ifndef PCM_DISK_DEVICE_H
#define PCM_DISK_DEVICE_H

#include "core/level/level.h"

#define PCM_LANES 32

struct pcm_lane {
	struct mutex lock; /* guards @io, and the logical pages of this lane */
	struct pcm_io io;
} ____cacheline_aligned;

struct pcm_device {
	struct pcm_env env;
	struct pcm_leveller leveller;
	struct pcm_policy policy;
	struct pcm_encoder encoder;
	struct pcm_scheme scheme;
	struct pcm_medium medium;
	size_t merge_buffer;
	u64 first_state[PCM_NR_LAYERS]; /* see pcm_device_unsaved_state() */
	u32 announced_state;
	struct mutex announce_lock; /* keeps state events in order; taken after the lanes */
	struct mutex exclusive_lock; /* taken before the lanes, by whoever wants them all */
	unsigned int holder_noio; /* its holder's flags, from memalloc_noio_save() */
	struct pcm_lane lanes[PCM_LANES];
};

/* Returns -EINVAL or -ENOMEM, with the reason in @err. @notify may be NULL. */
int pcm_device_create(const struct pcm_config *config, pcm_notify_fn *notify, void *context,
		      struct pcm_device **created, struct pcm_text *err);
void pcm_device_destroy(struct pcm_device *dev);

/*
 * I/O on any byte range, with any alignment; each page's part of it is atomic. Returns
 * -ERANGE past the end of the disk, -EIO if a write has no place or a read cannot be
 * corrected, or -ENOMEM if a write was not admitted. After an error each page's part
 * reads as old or as new.
 *
 * @buf may change meanwhile. What a page stores comes from reading each byte of it once,
 * and a read puts nothing in it but the right data.
 */
int pcm_device_read(struct pcm_device *dev, u64 offset, u64 len, void *buf);
int pcm_device_write(struct pcm_device *dev, u64 offset, u64 len, const void *buf);
/* Stores real zeros, and keeps the pages. */
int pcm_device_write_zeroes(struct pcm_device *dev, u64 offset, u64 len);
/* The range then reads as zeros. Whole pages are freed; a part of a page is written. */
int pcm_device_discard(struct pcm_device *dev, u64 offset, u64 len);

enum pcm_operation {
	PCM_OP_READ,
	PCM_OP_WRITE,
	PCM_OP_WRITE_ZEROES,
	PCM_OP_DISCARD
};

/* Any of the four. Adds to *@busy_ns the time that the modelled chip took, even if it failed. */
int pcm_device_submit(struct pcm_device *dev, enum pcm_operation operation, u64 offset, u64 len,
		      void *buf, u64 *busy_ns);

/*
 * Sticks data cells and keeps the stored data. If any fault is out of range, none is
 * applied. A cell that is already stuck stays as it is, and is left out of *@newly_stuck.
 * After -ENOMEM or -EINTR, the first faults have been applied and the rest have not.
 */
int pcm_device_inject(struct pcm_device *dev, const struct pcm_fault *faults, u32 count,
		      u32 *newly_stuck, struct pcm_text *err);

/*
 * Hands a program's order to the policy, and keeps all data. Returns -EINVAL if the order is
 * wrong, -ENOSPC if it lacks room, -EIO if the page to move to has failed, or -ENOMEM.
 */
int pcm_device_order(struct pcm_device *dev, const struct pcm_order *order, struct pcm_text *err);

struct pcm_age {
	u64 writes; /* random writes to each physical page in service */
	u64 stop_capacity; /* ends early once effective_capacity is down to this */
	bool (*interrupted)(void); /* may be NULL */
	bool reached_capacity; /* returned */
};

/* Fast-forwards the disk, and keeps its data. Returns -EINVAL, -ENOMEM or -EINTR. */
int pcm_device_age(struct pcm_device *dev, struct pcm_age *request, struct pcm_text *err);

/* These three take no lock. The second stops at U64_MAX, which flips and energy can pass. */
__uint128_t pcm_device_wide_counter(const struct pcm_device *dev, enum pcm_counter counter);
u64 pcm_device_counter(const struct pcm_device *dev, enum pcm_counter counter);
enum pcm_state pcm_device_state(const struct pcm_device *dev);

/* Proves the layers' invariants. Returns -EINVAL with the broken one in @err, or -EINTR. */
int pcm_device_check(struct pcm_device *dev, struct pcm_text *err);

/* The choice of a plug-in whose state has changed, though it cannot save any; or NULL. */
const struct pcm_choice *pcm_device_unsaved_state(const struct pcm_device *dev);

/* Waits for the requests in flight and holds off new ones, for direct calls into the layers. */
struct pcm_io *pcm_device_lock(struct pcm_device *dev);
void pcm_device_unlock(struct pcm_device *dev);

/* Sends an event if the disk's state has changed since the last one. */
void pcm_device_announce_state(struct pcm_device *dev);

#endif
