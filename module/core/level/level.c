// SPDX-License-Identifier: GPL-2.0
#include "core/builtin.h"
#include "core/common/open_choice.h"
#include "core/level/level.h"

int pcm_leveller_init(struct pcm_leveller *leveller, struct pcm_env *env, struct pcm_policy *policy,
		      struct pcm_text *err)
{
	const struct pcm_choice *choice = &env->config.level;
	const struct pcm_kind *kind;
	int ret;

	leveller->env = env;
	leveller->policy = policy;
	leveller->pages = env->config.size / PCM_PAGE_SIZE;
	leveller->slots = leveller->pages;

	ret = pcm_choice_open(choice, env, &kind, &leveller->state, err);
	if (ret)
		return pcm_choice_blame(choice, ret, err);
	leveller->ops = container_of(kind, const struct pcm_leveller_ops, kind);
	leveller->is_identity = leveller->ops == &pcm_leveller_none;
	if (leveller->ops->step)
		leveller->buffers = pcm_scratch_reserve(env, 2 * PCM_PAGE_SIZE);
	if (leveller->ops->init)
		ret = leveller->ops->init(leveller, err);
	env->allocating_for = NULL;
	if (!ret && leveller->interval && !leveller->ops->step)
		ret = pcm_refuse(err, "it sets an interval, but has no step");
	return pcm_choice_blame(choice, ret, err);
}

/*
 * The old page is freed last, or the policy might hand it straight back. Only if there is no
 * other place does the data stay where it was.
 */
static void move(struct pcm_policy *policy, struct pcm_io *io, u32 from, u32 to, const u64 *data)
{
	const struct pcm_write write = pcm_whole_write(data);
	int ret = pcm_slot_write(policy, io, to, &write);

	pcm_slot_discard(policy, io, from);
	if (ret)
		pcm_slot_keep(policy, io, to, data);
}

void pcm_slots_swap(struct pcm_leveller *leveller, struct pcm_io *io, u32 a, u32 b)
{
	struct pcm_policy *policy = leveller->policy;
	u64 *data = pcm_scratch(io, leveller->buffers);
	const u32 slot[] = { a, b };
	bool full[2], lost[2];

	for (u32 i = 0; i < 2; i++) {
		full[i] = pcm_slot_has_data(policy, slot[i]);
		lost[i] = full[i] && pcm_slot_read(policy, io, slot[i], data + i * PCM_PAGE_WORDS);
	}
	for (u32 i = 0; i < 2; i++) {
		if (full[0] && full[1])
			pcm_slot_keep(policy, io, slot[i], data + !i * PCM_PAGE_WORDS);
		else if (full[i])
			move(policy, io, slot[i], slot[!i], data + i * PCM_PAGE_WORDS);
	}
	pcm_count(io, PCM_LEVEL_MOVES, full[0] + full[1]);
	for (u32 i = 0; i < 2; i++)
		pcm_slot_set_lost(policy, slot[i], lost[!i]);
}

int pcm_leveller_check(const struct pcm_leveller *leveller, struct pcm_text *err)
{
	u64 *mapped = kvzalloc(pcm_words(leveller->slots) * sizeof(u64), GFP_NOIO);
	int ret = 0;

	if (!mapped)
		return -ENOMEM;
	for (u32 page = 0; page < leveller->pages && !ret; page++) {
		u32 slot = pcm_slot_of(leveller, page);

		if (slot >= leveller->slots || pcm_bit(mapped, slot))
			ret = pcm_refuse(err, "page %u maps to the taken slot %u", page, slot);
		else if (pcm_logical_page_of(leveller, slot) != page)
			ret = pcm_refuse(err, "slot %u does not map back to page %u", slot, page);
		else if (pcm_killed())
			ret = -EINTR;
		else
			pcm_bit_flip(mapped, slot);
	}
	for (u32 slot = 0; slot < leveller->slots && !ret; slot++) {
		if (!pcm_bit(mapped, slot) && pcm_slot_has_data(leveller->policy, slot))
			ret = pcm_refuse(err, "slot %u holds data, but no page maps to it", slot);
		else if (pcm_killed())
			ret = -EINTR;
	}
	kvfree(mapped);
	return ret;
}
