/* SPDX-License-Identifier: GPL-2.0 */
/* Ops for a policy with a remapper, whose retired pages lend their lines to the others. */
#ifndef PCM_RETIRE_LINES_LENDERS_H
#define PCM_RETIRE_LINES_LENDERS_H

#include "core/recover/remap/wear.h"
#include "core/retire/retire.h"

static inline struct pcm_remap *pcm_policy_remap(const struct pcm_policy *policy)
{
	return policy->encoder->scheme->remap;
}

/* For ->give_up. Retires the page, and queues its lines' spares and those @lines of it. */
void pcm_page_lend(struct pcm_policy *policy, struct pcm_io *io, u32 page, u64 lines);

/* For ->disturb. A change to a retired page must keep the data of those that borrow from it. */
void pcm_lenders_disturb(struct pcm_policy *policy, struct pcm_io *io, u32 page,
			 pcm_disturb_fn *change, void *context);

/* For ->check. */
int pcm_lenders_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err);

#endif
