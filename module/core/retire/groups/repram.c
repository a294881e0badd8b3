// SPDX-License-Identifier: GPL-2.0
/* RePRAM (Chen, Venkataramani and Huang, ACM JETC, section 3). */
#include "core/retire/groups/grouping.h"

struct repram {
	struct pcm_grouping grouping;
	u64 dimension;
	struct pcm_list thresholds;
};

/* Section 3.2: pages, parity pages, and the threshold of faulty bytes. */
static const struct pcm_group_shape dimensions[][PCM_MAX_TIERS] = {
	{ { 3, 1, 80 }, { 2, 0, 160 } },
	{ { 3, 1, 80 }, { 2, 1, 160 } },
	{ { 4, 2, 350 }, { 3, 2, 600 }, { 2, 2, 2048 } },
};

static int set_thresholds(struct repram *repram, struct pcm_text *err)
{
	const struct pcm_list *thresholds = &repram->thresholds;
	struct pcm_grouping *grouping = &repram->grouping;

	if (thresholds->count && thresholds->count != grouping->tier_count)
		return pcm_refuse(err, "dim%llu takes %u thresholds, not %u", repram->dimension + 1,
				  grouping->tier_count, thresholds->count);
	for (u32 i = 0; i < thresholds->count; i++) {
		if (i && thresholds->item[i] < thresholds->item[i - 1])
			return pcm_refuse(err, "thresholds must not fall, but %u follows %u",
					  thresholds->item[i], thresholds->item[i - 1]);
		grouping->tiers[i].limit = thresholds->item[i];
	}
	return 0;
}

static int repram_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct repram *repram = policy->state;
	struct pcm_grouping *grouping = &repram->grouping;
	const struct pcm_group_shape *tiers = dimensions[repram->dimension];

	for (u32 i = 0; i < PCM_MAX_TIERS && tiers[i].size; i++)
		grouping->tiers[grouping->tier_count++] = tiers[i];
	if (grouping->buffer_size < tiers[0].parities * PCM_PAGE_SIZE)
		return pcm_refuse(err, "the buffer is too small for one group, which takes %uK",
				  tiers[0].parities * PCM_PAGE_SIZE / 1024);
	return set_thresholds(repram, err) ?: pcm_grouping_init(policy, err);
}

static const struct pcm_param repram_options[] = {
	{
		.key = "thresholds",
		.help = "Faulty bytes that each size of group takes: 80/160, or 350/600/2048 in dim3",
		.type = &pcm_type_list,
		.offset = offsetof(struct repram, thresholds),
		.max = PCM_PAGE_SIZE,
		.separator = '/',
		.min_items = 2,
		.max_items = PCM_MAX_TIERS,
	},
	PCM_OPTION_BUFFER,
	{
		.key = "spill",
		.help = "Whether parity that the buffer cannot hold goes to a backing disk",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct repram, grouping.spill),
		.words = PCM_WORDS("off", "on"),
	},
	PCM_OPTION_MATCHER,
	PCM_OPTION_TRIALS,
	{
		.key = "fallback",
		.help = "Whether a page that fails all its trials tries the next size of group",
		.preset = "on",
		.type = &pcm_type_word,
		.offset = offsetof(struct repram, grouping.fallback),
		.words = PCM_WORDS("off", "on"),
	},
	{
		.key = "map_cache",
		.help = "Entries in each mapping cache",
		.preset = "1024",
		.type = &pcm_type_count,
		.offset = offsetof(struct repram, grouping.lookup.entries),
		.min = 1,
		.max = 1 << 20,
	},
	{
		.key = "delays",
		.help = "Whether look-ups, rebuilding and spills take time",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct repram, grouping.lookup.timed),
		.words = PCM_WORDS("off", "on"),
	},
	/* Section 4.2. */
	{
		.key = "cycles",
		.help = "Those delays: filter, mapping cache, its miss, rebuilding, spill",
		.preset = "3/2/500/20/96000",
		.type = &pcm_type_list,
		.offset = offsetof(struct repram, grouping.lookup.cycles),
		.max = 1000000,
		.separator = '/',
		.min_items = PCM_NR_DELAYS,
		.max_items = PCM_NR_DELAYS,
	},
	{
		.key = "mhz",
		.help = "The clock of those cycles",
		.preset = "3000",
		.type = &pcm_type_count,
		.offset = offsetof(struct repram, grouping.lookup.mhz),
		.min = 100,
		.max = 100000,
	},
	{}
};

const struct pcm_policy_ops pcm_policy_repram = {
	.kind = {
		.name = "repram",
		.summary = "Groups failed pages under parity that is held in controller RAM",
		.guarantee = "No acknowledged write is lost",
		.arg = {
			.key = "DIM",
			.help = "dim1: single parity, then mirrors; dim2: single; dim3: double",
			.type = &pcm_type_word,
			.offset = offsetof(struct repram, dimension),
			.words = PCM_WORDS("dim1", "dim2", "dim3"),
		},
		.options = repram_options,
		.state_size = sizeof(struct repram),
		.examples = PCM_WORDS("retire=repram:dim3", "retire=repram:dim1,buffer=4K,spill=on,delays=on scheme=none",
				      "retire=repram:dim1 scheme=none",
				      "retire=repram:dim2,matcher=first-fit scheme=none"),
	},
	.init = repram_init,
	.only_spares = true,
	PCM_GROUPING_OPS,
};
