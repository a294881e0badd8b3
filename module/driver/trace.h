/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM pcmemu

#if !defined(PCM_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define PCM_TRACE_H

#include <linux/tracepoint.h>

#include "uapi/pcmemu_types.h"

/* Fires the tracepoint for @event's type. */
void pcm_trace_event(u32 disk, const struct pcm_event *event);

/* clang-format off */
TRACE_DEFINE_ENUM(PCM_FAULT_WORN);
TRACE_DEFINE_ENUM(PCM_FAULT_MANUFACTURE);
TRACE_DEFINE_ENUM(PCM_FAULT_INJECTED);
TRACE_DEFINE_ENUM(PCM_PAGE_NORMAL);
TRACE_DEFINE_ENUM(PCM_PAGE_CANDIDATE);
TRACE_DEFINE_ENUM(PCM_PAGE_GROUPED);
TRACE_DEFINE_ENUM(PCM_PAGE_SUSPECT);
TRACE_DEFINE_ENUM(PCM_STATE_HEALTHY);
TRACE_DEFINE_ENUM(PCM_STATE_DEGRADED);
TRACE_DEFINE_ENUM(PCM_STATE_WORN_OUT);

/* The stuck value is left out: it is a bit of the disk's contents. */
TRACE_EVENT(pcm_fault,
	    TP_PROTO(u32 disk, u32 page, u32 cell, u32 cause),
	    TP_ARGS(disk, page, cell, cause),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, page) __field(u32, cell)
			     __field(u32, cause)),
	    TP_fast_assign(__entry->disk = disk; __entry->page = page; __entry->cell = cell;
			   __entry->cause = cause;),
	    TP_printk("pcm%u page=%u cell=%u cause=%s", __entry->disk, __entry->page, __entry->cell,
		      __print_symbolic(__entry->cause,
				       { PCM_FAULT_WORN, "worn" },
				       { PCM_FAULT_MANUFACTURE, "manufacture" },
				       { PCM_FAULT_INJECTED, "injected" })));

TRACE_EVENT(pcm_corrected,
	    TP_PROTO(u32 disk, const struct pcm_corrected *error),
	    TP_ARGS(disk, error),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, page) __field(u32, line)
			     __field(u32, page_faults) __field(u32, line_faults)
			     __field(u32, new_faults) __field(int, margin) __field(u64, errors)
			     __field(u64, page_writes) __field(u64, time_us)),
	    TP_fast_assign(__entry->disk = disk; __entry->page = error->page;
			   __entry->line = error->line; __entry->page_faults = error->page_faults;
			   __entry->line_faults = error->line_faults;
			   __entry->new_faults = error->new_faults; __entry->margin = error->margin;
			   __entry->errors = error->errors; __entry->page_writes = error->page_writes;
			   __entry->time_us = error->time_us;),
	    TP_printk("pcm%u page=%u line=%u page_faults=%u line_faults=%u new_faults=%u margin=%d errors=%llu page_writes=%llu time_us=%llu",
		      __entry->disk, __entry->page, __entry->line, __entry->page_faults,
		      __entry->line_faults, __entry->new_faults, __entry->margin, __entry->errors,
		      __entry->page_writes, __entry->time_us));

TRACE_EVENT(pcm_retire,
	    TP_PROTO(u32 disk, u32 page),
	    TP_ARGS(disk, page),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, page)),
	    TP_fast_assign(__entry->disk = disk; __entry->page = page;),
	    TP_printk("pcm%u page=%u", __entry->disk, __entry->page));

TRACE_EVENT(pcm_page,
	    TP_PROTO(u32 disk, u32 page, u32 state),
	    TP_ARGS(disk, page, state),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, page) __field(u32, state)),
	    TP_fast_assign(__entry->disk = disk; __entry->page = page; __entry->state = state;),
	    TP_printk("pcm%u page=%u state=%s", __entry->disk, __entry->page,
		      __print_symbolic(__entry->state,
				       { PCM_PAGE_NORMAL, "normal" },
				       { PCM_PAGE_CANDIDATE, "candidate" },
				       { PCM_PAGE_GROUPED, "grouped" },
				       { PCM_PAGE_SUSPECT, "suspect" })));

TRACE_EVENT(pcm_rescue,
	    TP_PROTO(u32 disk, u32 slot),
	    TP_ARGS(disk, slot),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, slot)),
	    TP_fast_assign(__entry->disk = disk; __entry->slot = slot;),
	    TP_printk("pcm%u slot=%u", __entry->disk, __entry->slot));

TRACE_EVENT(pcm_state,
	    TP_PROTO(u32 disk, u32 state),
	    TP_ARGS(disk, state),
	    TP_STRUCT__entry(__field(u32, disk) __field(u32, state)),
	    TP_fast_assign(__entry->disk = disk; __entry->state = state;),
	    TP_printk("pcm%u state=%s", __entry->disk,
		      __print_symbolic(__entry->state,
				       { PCM_STATE_HEALTHY, "healthy" },
				       { PCM_STATE_DEGRADED, "degraded" },
				       { PCM_STATE_WORN_OUT, "worn-out" })));
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH driver
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
