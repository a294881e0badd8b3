/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/pcm-control. All need CAP_SYS_ADMIN.
 * See Documentation/reference/api/ioctl.rst.
 *
 * A request only ever grows at its end, and zero in a new field means the old behaviour.
 * Its size travels in the header, not in the ioctl number, which therefore never changes.
 */
#ifndef PCM_UAPI_PCMEMU_H
#define PCM_UAPI_PCMEMU_H

#include <linux/ioctl.h>

#include "pcmemu_types.h"

#define PCM_CONTROL_NAME "pcm-control"
#define PCM_PLUGINS_PROC_NAME "driver/pcmemu-plugins"

#define PCM_MAX_DISKS 256
#define PCM_MAX_SETTINGS_SIZE 4096 /* with the terminator */
#define PCM_MAX_IMAGE_SIZE (1ULL << 39) /* in saving */
#define PCM_MAX_FAULTS (1U << 20) /* in one request */
#define PCM_DEFAULT_QUEUE_LENGTH (1U << 14)
#define PCM_MAX_QUEUE_LENGTH (1U << 20)

struct pcm_request {
	__u32 size; /* of the whole request that this header starts */
	__u32 disk; /* N of /dev/pcmN */
	__aligned_u64 error; /* address of a buffer for the reason of a failure, or 0 */
	__u32 error_size;
	__u32 flags; /* none yet */
};

/* Returns the number of the new disk. @head.disk is ignored. */
struct pcm_create_request {
	struct pcm_request head;
	__aligned_u64 settings; /* address of terminated key=value words */
};

struct pcm_inject_request {
	struct pcm_request head;
	__aligned_u64 faults; /* address of an array of struct pcm_fault */
	__u32 count;
	__u32 newly_stuck; /* out */
};

#define PCM_EVENTS_CORRECTED 1U /* also PCM_EVENT_CORRECTED, in struct pcm_long_record */

/* Returns a descriptor, closed on exec, from which to read struct pcm_event_record. */
struct pcm_events_request {
	struct pcm_request head;
	__u32 queue_length; /* in records, rounded up to a power of 2; 0 for the default */
	__u32 record_size; /* records are cut, or padded with zeros, to this size */
	__u32 want; /* PCM_EVENTS_* */
	__u32 reserved; /* 0 */
};

struct pcm_event_record {
	/* Counts this reader's events from 0. PCM_EVENT_LOST has that of the first one dropped. */
	__aligned_u64 sequence;
	__aligned_u64 time_ns; /* CLOCK_MONOTONIC */
	struct pcm_event event;
};

struct pcm_long_record {
	struct pcm_event_record head;
	struct pcm_corrected corrected; /* zeros for any other type of event */
};

/*
 * Saving sets @image_size to the size of the image, and fails with EOVERFLOW if the buffer
 * was smaller. Restoring returns the number of the new disk, and ignores @head.disk.
 */
struct pcm_snapshot_request {
	struct pcm_request head;
	__aligned_u64 image; /* address of a buffer */
	__aligned_u64 image_size;
};

/* Only a fatal signal interrupts it, which leaves some pages older than others. */
struct pcm_age_request {
	struct pcm_request head;
	__aligned_u64 writes; /* random writes to each physical page in service */
	__aligned_u64 stop_capacity; /* ends at once when effective_capacity is down to this */
	__u32 reached_capacity; /* out: 1 if it did */
	__u32 reserved; /* 0 */
};

/* Asks for a run of records. Fewer come back only at the end. */
struct pcm_records {
	__aligned_u64 buffer; /* address of room for @count records */
	__u32 record_size; /* records are cut, or padded with zeros, to this size */
	__u32 first;
	__u32 count; /* in and out */
	__u32 total; /* out: how many exist */
};

#define PCM_PAGES_FLIPS 1U /* add up each page's flips, which takes longer */

struct pcm_pages_request {
	struct pcm_request head;
	struct pcm_records records; /* of struct pcm_page_health */
	__u32 want; /* PCM_PAGES_* */
	__u32 reserved; /* 0 */
};

struct pcm_cells_request {
	struct pcm_request head;
	struct pcm_records records; /* of struct pcm_cell_health */
	__u32 page;
	__u32 reserved; /* 0 */
};

struct pcm_order_request {
	struct pcm_request head;
	struct pcm_order order;
	__u32 reserved; /* 0 */
};

/* Fast-forwards one physical page as a workload would, and keeps all data. */
struct pcm_jump_request {
	struct pcm_request head;
	/* Address of a struct pcm_line_use for each line; or 0, only to ask for state and holder. */
	__aligned_u64 lines;
	__aligned_u64 cell_rates; /* address of a __u16 for each bit of a page, or 0 */
	__u32 line_count;
	__u32 page;
	struct pcm_jump jump;
};

/* The most that one read of a recording returns: a struct pcm_recorded_page and its planes. */
#define PCM_MAX_RECORDED_SIZE \
	(sizeof(struct pcm_recorded_page) + PCM_MAX_RECORDED_PLANES * PCM_PAGE_SIZE)

#define PCM_IOC_TYPE 0xe9
#define PCM_IOC(number) _IOWR(PCM_IOC_TYPE, number, struct pcm_request)

#define PCM_IOC_CREATE PCM_IOC(0) /* struct pcm_create_request */
#define PCM_IOC_DESTROY PCM_IOC(1) /* struct pcm_request */
#define PCM_IOC_INJECT PCM_IOC(2) /* struct pcm_inject_request */
#define PCM_IOC_EVENTS PCM_IOC(3) /* struct pcm_events_request */
#define PCM_IOC_AGE PCM_IOC(4) /* struct pcm_age_request */
#define PCM_IOC_JUMP PCM_IOC(5) /* struct pcm_jump_request */
#define PCM_IOC_RECORD PCM_IOC(6) /* struct pcm_request; returns a descriptor */
#define PCM_IOC_PAGES PCM_IOC(8) /* struct pcm_pages_request */
#define PCM_IOC_CELLS PCM_IOC(9) /* struct pcm_cells_request */
#define PCM_IOC_ORDER PCM_IOC(12) /* struct pcm_order_request */
#define PCM_IOC_SAVE PCM_IOC(16) /* struct pcm_snapshot_request */
#define PCM_IOC_RESTORE PCM_IOC(17) /* struct pcm_snapshot_request */

#endif
