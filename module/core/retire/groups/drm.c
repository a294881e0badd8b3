// SPDX-License-Identifier: GPL-2.0
/* Dynamically replicated memory (Ipek et al., ASPLOS 2010). */
#include "core/retire/groups/grouping.h"

struct drm {
	struct pcm_grouping grouping;
	u64 limit;
};

static int drm_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct drm *drm = policy->state;

	drm->grouping.tiers[0] = (struct pcm_group_shape){ .size = 2, .limit = drm->limit };
	drm->grouping.tier_count = 1;
	return pcm_grouping_init(policy, err);
}

static const struct pcm_param drm_options[] = {
	{
		.key = "limit",
		.help = "Faulty bytes past which a page retires",
		.preset = "160",
		.type = &pcm_type_count,
		.offset = offsetof(struct drm, limit),
		.min = 1,
		.max = PCM_PAGE_SIZE,
	},
	PCM_OPTION_MATCHER,
	PCM_OPTION_TRIALS,
	{}
};

const struct pcm_policy_ops pcm_policy_drm = {
	.kind = {
		.name = "drm",
		.summary = "Mirrors data on two failed pages that have no faulty byte in common",
		.guarantee = "No acknowledged write is lost",
		.options = drm_options,
		.state_size = sizeof(struct drm),
		.examples = PCM_WORDS("retire=drm", "retire=drm,matcher=first-fit scheme=none"),
	},
	.init = drm_init,
	.only_spares = true,
	PCM_GROUPING_OPS,
};
