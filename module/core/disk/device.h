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

#ifndef PCM_LANES
#define PCM_LANES 32
#endif

struct pcm_page_use;

struct pcm_lane {
	struct mutex lock; /* guards @io, and the logical pages of this lane */
	struct pcm_io io;
} ____cacheline_aligned;

/**
 * struct pcm_listener - who hears of corrected errors, besides the policy
 * @is_listening: Returns whether it wants them just now. NULL if it never does.
 * @corrected: Takes one, under the same rules as any other event.
 * @now_us: Optional. Returns the modelled time, in place of the disk's own reckoning.
 * @context: For all three.
 *
 * It is set before the disk's first I/O.
 */
struct pcm_listener {
	bool (*is_listening)(void *context);
	void (*corrected)(void *context, const struct pcm_corrected *error);
	u64 (*now_us)(void *context);
	void *context;
};

struct pcm_device {
	struct pcm_env env;
	struct pcm_leveller leveller;
	struct pcm_policy policy;
	struct pcm_encoder encoder;
	struct pcm_scheme scheme;
	struct pcm_medium medium;
	struct pcm_listener listener;
	u64 rated_wear; /* see life_used.h */
	size_t merge_buffer, record_buffer;
	struct pcm_recorder *recorder; /* see recorder.h; set with the disk exclusive */
	u64 first_state[PCM_NR_LAYERS]; /* see pcm_device_unsaved_state() */
	u32 announced_state;
	struct mutex announce_lock; /* keeps state events in order; taken after the lanes */
	struct mutex exclusive_lock; /* taken before the lanes, by whoever wants them all */
	unsigned int holder_noio; /* its holder's flags, from memalloc_noio_save() */
	struct pcm_lane lanes[PCM_LANES];
};

/**
 * pcm_device_create() - make a disk
 * @config: Its settings, which are copied.
 * @notify: NULL, or where events go. It is called on any CPU with lanes held, and must not
 *	call into the disk.
 * @context: For @notify.
 * @created: Takes the disk.
 * @err: Takes the reason for an error.
 *
 * Context: Takes the registry's lock.
 * Return: 0, -EINVAL or -ENOMEM.
 */
int pcm_device_create(const struct pcm_config *config, pcm_notify_fn *notify, void *context,
		      struct pcm_device **created, struct pcm_text *err);

/**
 * pcm_device_destroy() - free a disk
 * @dev: The disk.
 *
 * Context: No other call on the disk may overlap it.
 */
void pcm_device_destroy(struct pcm_device *dev);

enum pcm_operation {
	PCM_OP_READ,
	PCM_OP_WRITE,
	PCM_OP_WRITE_ZEROES,
	PCM_OP_DISCARD
};

/**
 * pcm_device_submit() - do I/O on any byte range, with any alignment
 * @dev: The disk.
 * @operation: %PCM_OP_WRITE_ZEROES stores real zeros, and keeps the pages. %PCM_OP_DISCARD
 *	frees whole pages, and writes zeros to a part of one.
 * @offset: In bytes.
 * @len: In bytes.
 * @buf: For a read or a write; else NULL. It may change meanwhile: what a page stores comes
 *	from reading each byte of it once, and a read puts nothing in it but the right data.
 * @busy_ns: Is raised by the time that the modelled chip took, even after an error.
 *
 * Each page's part is atomic, and after an error reads as old or as new. pcm_device_read(),
 * pcm_device_write(), pcm_device_write_zeroes() and pcm_device_discard() are short for it.
 *
 * Context: Takes one lane at a time, or all of them for a levelling step or a regrouping.
 * Return: 0; -ERANGE past the end of the disk; -EIO if a write has no place or a read cannot be
 * corrected; or -ENOMEM if a write was not admitted.
 */
int pcm_device_submit(struct pcm_device *dev, enum pcm_operation operation, u64 offset, u64 len,
		      void *buf, u64 *busy_ns);
int pcm_device_read(struct pcm_device *dev, u64 offset, u64 len, void *buf);
int pcm_device_write(struct pcm_device *dev, u64 offset, u64 len, const void *buf);
int pcm_device_write_zeroes(struct pcm_device *dev, u64 offset, u64 len);
int pcm_device_discard(struct pcm_device *dev, u64 offset, u64 len);

/**
 * pcm_device_inject() - stick data cells, and keep the stored data
 * @dev: The disk.
 * @faults: The cells. One that is stuck already stays as it is.
 * @count: Of @faults.
 * @newly_stuck: Takes the number that were not stuck before.
 * @err: Takes the reason for an error.
 *
 * Context: Takes every lane.
 * Return: 0; -EINVAL if any fault is out of range, and then none is applied; or -ENOMEM or
 * -EINTR, after the first faults have been applied.
 */
int pcm_device_inject(struct pcm_device *dev, const struct pcm_fault *faults, u32 count,
		      u32 *newly_stuck, struct pcm_text *err);

/**
 * pcm_device_order() - hand a program's order to the policy, and keep all data
 * @dev: The disk.
 * @order: To retire, migrate, pair or group pages.
 * @err: Takes the reason for an error.
 *
 * Context: Takes every lane.
 * Return: 0; -EINVAL if the order is wrong; -ENOSPC if it lacks room; -EIO if the page to move to
 * has failed; or -ENOMEM.
 */
int pcm_device_order(struct pcm_device *dev, const struct pcm_order *order, struct pcm_text *err);

typedef void pcm_thread_fn(void *context, u32 thread);

/*
 * @run_threads calls @work as thread 0 itself, and meanwhile as threads 1 to @threads - 1 on
 * others. It may leave those out, but returns only when all that it started have ended.
 */
struct pcm_age {
	u64 writes; /* random writes to each physical page in service */
	u64 stop_capacity; /* ends early once effective_capacity is down to this */
	bool (*interrupted)(void); /* may be NULL */
	bool reached_capacity; /* returned */
	void (*run_threads)(pcm_thread_fn *work, void *context, u32 threads); /* may be NULL */
	u32 threads; /* the most to ask it for */
};

/**
 * pcm_device_age() - fast-forward a disk, and keep its data
 * @dev: The disk.
 * @request: How far.
 * @err: Takes the reason for an error.
 *
 * Context: Takes every lane for a few pages at a time, so I/O carries on in between.
 * Return: 0, -EINVAL, -ENOMEM or -EINTR. After the last two, some pages have aged further than
 * others.
 */
int pcm_device_age(struct pcm_device *dev, struct pcm_age *request, struct pcm_text *err);

/**
 * pcm_device_jump() - fast-forward one physical page as a workload would, and keep its data
 * @dev: The disk.
 * @page: The page.
 * @use: What a write does to it, or NULL only to ask for its state.
 * @jump: How far; see pcm_page_jump().
 * @err: Takes the reason for an error.
 *
 * Context: Takes every lane.
 * Return: 0, -EINVAL or -ENOMEM.
 */
int pcm_device_jump(struct pcm_device *dev, u32 page, const struct pcm_page_use *use,
		    struct pcm_jump *jump, struct pcm_text *err);

/**
 * pcm_device_counter() - read a figure of counter_list.h
 * @dev: The disk.
 * @counter: Which.
 *
 * Context: Takes no lock.
 * Return: Its value, or %U64_MAX if it has passed that, as flips and energy can.
 * pcm_device_wide_counter() returns all of it.
 */
u64 pcm_device_counter(const struct pcm_device *dev, enum pcm_counter counter);
__uint128_t pcm_device_wide_counter(const struct pcm_device *dev, enum pcm_counter counter);

/**
 * pcm_device_storage() - ask the layers what they store
 * @dev: The disk.
 * @storage: Takes all but the data and ``overhead_bits``.
 *
 * Context: No I/O may be in flight.
 * Return: The choice of a plug-in that has no storage op, and so is taken to store nothing; or
 * NULL.
 */
const struct pcm_choice *pcm_device_storage(const struct pcm_device *dev,
					    struct pcm_storage *storage);

/**
 * pcm_device_state() - tell how worn a disk is
 * @dev: The disk.
 *
 * Context: Takes no lock.
 * Return: Its state, as sysfs shows it.
 */
enum pcm_state pcm_device_state(const struct pcm_device *dev);

/**
 * pcm_device_check() - prove the layers' invariants
 * @dev: The disk.
 * @err: Takes the one that is broken.
 *
 * Context: Takes every lane.
 * Return: 0, -EINVAL or -EINTR.
 */
int pcm_device_check(struct pcm_device *dev, struct pcm_text *err);

/* The choice of a plug-in whose state has changed, though it cannot save any; or NULL. */
const struct pcm_choice *pcm_device_unsaved_state(const struct pcm_device *dev);

/**
 * pcm_device_lock() - make the disk exclusive, for direct calls into the layers
 * @dev: The disk.
 *
 * Context: Waits for the requests in flight, and holds off new ones until pcm_device_unlock().
 * Return: The context for those calls.
 */
struct pcm_io *pcm_device_lock(struct pcm_device *dev);
void pcm_device_unlock(struct pcm_device *dev);

/* Sends an event if the disk's state has changed since the last one. */
void pcm_device_announce_state(struct pcm_device *dev);

#endif
