// SPDX-License-Identifier: GPL-2.0
/* The core's events as tracepoints. */
#define CREATE_TRACE_POINTS
#include "driver/trace.h"

void pcm_trace_event(u32 disk, const struct pcm_event *event)
{
	switch (event->type) {
	case PCM_EVENT_FAULT:
		trace_pcm_fault(disk, event->page, event->cell, event->cause);
		break;
	case PCM_EVENT_RETIRE:
		trace_pcm_retire(disk, event->page);
		break;
	case PCM_EVENT_PAGE:
		trace_pcm_page(disk, event->page, event->value);
		break;
	case PCM_EVENT_RESCUE:
		trace_pcm_rescue(disk, event->slot);
		break;
	case PCM_EVENT_STATE:
		trace_pcm_state(disk, event->value);
		break;
	}
}
