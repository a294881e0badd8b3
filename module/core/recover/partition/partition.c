// SPDX-License-Identifier: GPL-2.0
#include "core/recover/partition/partition.h"

void pcm_plan_init(struct pcm_plan *plan, const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_cell_groups *groups = line->scheme->state;

	plan->groups = groups;
	plan->pattern = pattern;
	plan->meta = pcm_scratch(line->io, groups->buffers);
	plan->wrong = plan->meta + groups->meta_words;
	plan->right = plan->wrong + groups->set_words;
	pcm_line_read_meta(line, plan->meta);
}

static u32 flags_in_word(const struct pcm_cell_groups *groups, u32 word)
{
	return min(groups->count - word * 64, 64U);
}

static bool store_flags(struct pcm_plan *plan)
{
	const struct pcm_cell_groups *groups = plan->groups;

	for (u32 i = 0, at = pcm_partition_set_at(groups); i < groups->set_words; i++, at += 64) {
		u32 width = flags_in_word(groups, i);
		u64 flags = plan->wrong[i];

		/* A group with no fault can follow its flag, wherever that is stuck. */
		if (plan->known.meta_faults)
			flags |= pcm_field(plan->known.meta_value, at, width) & ~plan->right[i];
		if (!pcm_plan_allows(plan, at, width, flags))
			return false;
		pcm_field_assign(plan->meta, at, width, flags);
	}
	return true;
}

static void load_flags(const struct pcm_cell_groups *groups, const u64 *meta, u64 *set)
{
	for (u32 i = 0, at = pcm_partition_set_at(groups); i < groups->set_words; i++, at += 64)
		set[i] = pcm_field(meta, at, flags_in_word(groups, i));
}

static bool sort_faults(struct pcm_plan *plan, u64 partition)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u32 cell;

	for (u32 i = 0; i < groups->set_words; i++) {
		plan->wrong[i] = 0;
		plan->right[i] = 0;
	}
	pcm_for_each_cell(cell, plan->known.stuck, plan->known.faults ? groups->words : 0) {
		bool wrong = pcm_bit(plan->known.value, cell) != pcm_bit(plan->pattern, cell);
		u32 group = groups->ops->group_of(groups, partition, cell);

		if (pcm_bit(wrong ? plan->right : plan->wrong, group) ||
		    (!groups->may_share && pcm_bit(plan->wrong, group)))
			return false;
		pcm_bit_assign(wrong ? plan->wrong : plan->right, group, true);
	}
	return true;
}

bool pcm_plan_try(struct pcm_plan *plan, u64 partition)
{
	const struct pcm_cell_groups *groups = plan->groups;

	if (!pcm_plan_allows_partition(plan, partition) || !sort_faults(plan, partition) ||
	    !(groups->ops->store_set ? groups->ops->store_set(plan) : store_flags(plan)))
		return false;
	plan->meta[0] = (plan->meta[0] & ~pcm_mask(groups->partition_bits)) | partition;
	return true;
}

void pcm_partition_invert(const struct pcm_cell_groups *groups, u64 partition, const u64 *set,
			  u64 *cells)
{
	if (pcm_words_zero(set, groups->set_words))
		return;
	groups->ops->invert(groups, partition, set, cells);
	cells[groups->words - 1] &= pcm_mask(groups->bits - 64 * (groups->words - 1));
}

/* Encodes or decodes, which are the same. */
static void apply_meta(struct pcm_plan *plan, u64 *cells)
{
	const struct pcm_cell_groups *groups = plan->groups;

	if (groups->ops->load_set)
		groups->ops->load_set(groups, plan->meta, plan->wrong);
	else
		load_flags(groups, plan->meta, plan->wrong);
	pcm_partition_invert(groups, pcm_partition_in(groups, plan->meta), plan->wrong, cells);
}

const u64 *pcm_plan_cells(struct pcm_plan *plan)
{
	const struct pcm_cell_groups *groups = plan->groups;
	u64 *cells = plan->right + groups->set_words;

	/* With no fault known, the present partition fits and no flag is set. */
	if (!plan->known.faults && !plan->known.meta_faults && !groups->ops->store_set) {
		for (u32 i = 0, at = pcm_partition_set_at(groups); i < groups->set_words;
		     i++, at += 64)
			pcm_field_assign(plan->meta, at, flags_in_word(groups, i), 0);
		return plan->pattern;
	}
	if (!groups->ops->choose(plan))
		return NULL;
	pcm_words_copy(cells, plan->pattern, groups->words);
	apply_meta(plan, cells);
	return cells;
}

__flatten int pcm_partition_read(const struct pcm_line *line, u64 *pattern)
{
	struct pcm_plan plan;

	pcm_plan_init(&plan, line, NULL);
	apply_meta(&plan, pattern);
	return 0;
}

__flatten int pcm_partition_resume(const struct pcm_line *line, const u64 *pattern,
				   const u64 *misread)
{
	struct pcm_cell_groups *groups = line->scheme->state;
	struct pcm_plan plan;
	u32 faults;

	pcm_plan_init(&plan, line, pattern);
	pcm_fail_cache_recall(&groups->cache, line, &plan.known);
	if (misread) {
		pcm_line_read(line, plan.known.value);
		for (u32 i = 0; i < groups->words; i++) {
			plan.known.stuck[i] = misread[i];
			plan.known.value[i] &= misread[i];
		}
		plan.known.faults = pcm_words_weight(misread, groups->words);
	}
	do {
		const u64 *cells = pcm_plan_cells(&plan);

		if (!cells)
			break;
		faults = plan.known.faults + plan.known.meta_faults;
		if (pcm_fail_cache_program(&groups->cache, line, &plan.known, cells) &&
		    pcm_fail_cache_program_meta(&groups->cache, line, &plan.known, plan.meta))
			return 0;
	} while (!WARN_ON_ONCE(plan.known.faults + plan.known.meta_faults == faults));
	return -EIO;
}

int pcm_partition_write(const struct pcm_line *line, const u64 *pattern)
{
	return pcm_partition_resume(line, pattern, NULL);
}

int pcm_partition_init(struct pcm_cell_groups *groups, struct pcm_scheme *scheme,
		       struct pcm_text *err)
{
	u32 words;

	groups->bits = scheme->bits;
	groups->words = scheme->words;
	groups->set_words = pcm_words(groups->count);
	groups->meta_words = pcm_words(scheme->meta_bits);
	words = groups->meta_words + 2 * groups->set_words + groups->words;
	groups->buffers = pcm_scratch_reserve(scheme->env, words * sizeof(u64));

	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	return pcm_fail_cache_init(&groups->cache, scheme, err);
}

void pcm_partition_exit(struct pcm_scheme *scheme)
{
	struct pcm_cell_groups *groups = scheme->state;

	pcm_fail_cache_exit(&groups->cache, scheme);
}
