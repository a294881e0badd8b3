/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What the emulated controller and its users both speak of. Values never change. */
#ifndef PCM_UAPI_PCMEMU_TYPES_H
#define PCM_UAPI_PCMEMU_TYPES_H

#include <linux/types.h>

/* The unit of mapping and retirement, whatever the host's page size. */
#define PCM_PAGE_SIZE 4096

/* Data pages in one parity group. */
#define PCM_MAX_GROUP 4

#define PCM_NONE 0xffffffffU

enum pcm_state {
	PCM_STATE_HEALTHY = 0,
	PCM_STATE_DEGRADED = 1, /* a page has left normal service */
	PCM_STATE_WORN_OUT = 2, /* some writes lack a place */
};

enum pcm_page_state {
	PCM_PAGE_NORMAL = 0,
	PCM_PAGE_RETIRED = 1,
	PCM_PAGE_CANDIDATE = 2, /* faulty, and waiting for partners */
	PCM_PAGE_GROUPED = 3, /* in a mirror pair or a parity group */
	PCM_PAGE_SUSPECT = 4, /* has failed a write, but is tried again */
};

enum pcm_fault_cause {
	PCM_FAULT_WORN = 0,
	PCM_FAULT_MANUFACTURE = 1,
	PCM_FAULT_INJECTED = 2,
};

enum pcm_event_type {
	PCM_EVENT_FAULT = 1, /* @cell of @page stuck at @value, for @cause */
	PCM_EVENT_RETIRE = 2, /* @page left service for good; @value is PCM_PAGE_RETIRED */
	PCM_EVENT_PAGE = 3, /* @page entered the enum pcm_page_state in @value */
	PCM_EVENT_RESCUE = 4, /* the data of @slot went to controller RAM */
	PCM_EVENT_STATE = 5, /* the disk entered the enum pcm_state in @value */
	PCM_EVENT_LOST = 6, /* the reader's queue was full, and @value events were dropped */
	PCM_EVENT_CORRECTED = 7, /* in @page; only for readers that ask, see struct pcm_corrected */
	PCM_EVENT_UNSURE = 8, /* count=weak cannot tell whether @cell of @page has failed */
};

/* Fields that the type does not use hold PCM_NONE. */
struct pcm_event {
	__u32 type;
	__u32 page;
	__u32 cell;
	__u32 slot;
	__u32 value;
	__u32 cause;
};

/*
 * A corrected error: a write that met a faulty cell, and that the scheme stored all the same.
 * The faults are those that the controller has found, by reading writes back.
 */
struct pcm_corrected {
	__u32 page, line;
	__u32 page_faults, line_faults; /* known so far, metadata included */
	__u32 new_faults; /* of @page_faults, since the page's last report */
	__u32 margin; /* more faults that the line is sure to take; PCM_NONE if nothing is promised */
	/* The writes that it stands for: 0 for a write's further lines, and any under fast-forward. */
	__aligned_u64 errors;
	__aligned_u64 page_writes;
	__aligned_u64 time_us; /* modelled */
};

enum pcm_order_action {
	PCM_ORDER_RETIRE = 1, /* one page, whose data moves first */
	PCM_ORDER_MIGRATE = 2, /* the data of one page, to a second or else to any */
	PCM_ORDER_PAIR = 3, /* two candidates, as mirrors */
	PCM_ORDER_GROUP = 4, /* two or more candidates, under parity */
};

/* What a program tells a disk with retire=external to do with some physical pages. */
struct pcm_order {
	__u32 action;
	__u32 parities; /* 1 or 2 for a group, otherwise 0 */
	__u32 count;
	__u32 pages[PCM_MAX_GROUP];
};

/* A fault to inject. PCM_NONE as @value means the level after the cell's, wrapping to 0. */
struct pcm_fault {
	__u32 page;
	__u32 cell;
	__u32 value;
};

#define PCM_MAX_PARTNERS 8

/* One physical page. Cells that no write has reached yet are not known to be stuck. */
struct pcm_page_health {
	__u32 page;
	__u32 state; /* enum pcm_page_state */
	__u32 slot, logical_page; /* whose data it holds, or PCM_NONE */
	__u32 stuck_cells; /* metadata included */
	__u32 stuck_data_cells;
	__aligned_u64 writes;
	/*
	 * On request; otherwise 0, 0 and PCM_NONE. Metadata is included. Under count=weak the
	 * hottest cell may be PCM_NONE all the same, and @hottest_flips is then an upper bound.
	 */
	__aligned_u64 flips;
	__aligned_u64 hottest_flips;
	__u32 hottest_cell;
	__u32 partner_count;
	__u32 partners[PCM_MAX_PARTNERS]; /* the other pages of its pair or group */
};

#define PCM_UNKNOWN_FLIPS (~0ULL)

/* One cell. A page's data cells come first, then its flags and metadata, with padding. */
struct pcm_cell_health {
	__aligned_u64 flips; /* PCM_UNKNOWN_FLIPS if count=weak has not counted them */
	__u32 value;
	__u32 stuck; /* 0 or 1 */
};

#define PCM_EVERY_WRITE (1U << 31)

/* How a workload writes one line of a page. Rates are wear for each cell, out of 65536. */
struct pcm_line_use {
	__u32 frequency; /* of the page's writes, those that change it; out of PCM_EVERY_WRITE */
	__u32 data_rate, flag_rate; /* in each of those */
	__u32 has_cell_rates; /* 1 if its data cells differ, and @data_rate is their mean */
};

/* One jump of fast-forward on one physical page. All times are in writes to that page. */
struct pcm_jump {
	__aligned_u64 writes;
	__aligned_u64 lookahead; /* the most that @calm need be */

	/* Returned. */
	__aligned_u64 taken; /* fewer than @writes only if the page was given up */
	__aligned_u64 first_failure; /* when a write first failed, or all ones */
	__aligned_u64 calm; /* further writes until a cell is due, or a failure likely */
	__u32 given_up; /* 0 or 1 */
	__u32 state; /* enum pcm_page_state, afterwards */
	__u32 holder; /* the page itself or, for a mirror copy, the first of its pair */
	__u32 reserved;
};

/* A recording describes a page in rows of 64 bytes. */
#define PCM_RECORDED_ROWS 64
#define PCM_MAX_RECORDED_PLANES 64

#define PCM_RECORDED_HELD 1U /* it holds data now */
#define PCM_RECORDED_DISCARDED 2U /* it was discarded at least once */
#define PCM_RECORDED_PART_DISCARDED 4U /* some writes were discards of a part of it */

/* What the host did to one logical page. */
struct pcm_recorded_page {
	__u32 page;
	__u32 flags; /* PCM_RECORDED_* */
	__aligned_u64 writes, bytes;
	__aligned_u64 changes[PCM_RECORDED_ROWS]; /* the writes that changed each row */
	__u16 ones[PCM_RECORDED_ROWS]; /* bits that are now set in each row */
	/* Pages of bits that follow. Plane k holds bit k of how often each bit has flipped. */
	__u32 planes;
	/* The same in every record: the most pages that held data at once, less those that do now. */
	__u32 peak_surplus;
};

#endif
