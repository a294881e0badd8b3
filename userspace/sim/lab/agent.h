/* SPDX-License-Identifier: GPL-2.0 */
/* A policy program, as its disk sees it: something that answers each notice with orders. */
#ifndef PCM_SIM_AGENT_H
#define PCM_SIM_AGENT_H

#include "core/recover/raw.h"

struct agent_disk {
	const struct pcm_config *config;
	const char *engine; /* "fast-forward", "exact" or "live" */
	u32 pages;
};

struct notice {
	struct pcm_event event; /* of no type for a refusal */
	u64 time_us;
	struct pcm_corrected error; /* for PCM_EVENT_CORRECTED */
	const u64 *faulty_bytes; /* for a page that becomes a candidate; see raw.h */

	struct pcm_order refused;
	char *reason;
};

struct answer {
	struct pcm_order *orders; /* valid until the next answer */
	u32 count;
	u64 patience; /* as a policy's ->corrected returns, but never 0 */
};

/* An agent that breaks down ends the process, and says why. */
struct agent {
	struct answer (*tell)(struct agent *agent, const struct notice *notice);
	void (*dismiss)(struct agent *agent);
};

/* Where agents come from, one for each disk. Any thread may ask. */
struct agency {
	struct agent *(*hire)(const struct agency *agency, const struct agent_disk *disk,
			      struct answer *first);
};

#endif
