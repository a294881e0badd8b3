// SPDX-License-Identifier: GPL-2.0
#include "core/retire/ageing.h"

/* Steps in the mean life of a cell. */
#define STEPS_PER_LIFE 1024

struct page_job {
	struct pcm_ageing *ageing;
	u32 page;
	const struct pcm_page_use *use;
	struct pcm_jump *jump;
};

static u64 ask_policy(const void *context, u64 failure)
{
	const struct pcm_policy *policy = context;

	return policy->ops->loss_chance(policy, failure);
}

static void let_policy_judge(struct pcm_ageing *ageing)
{
	if (ageing->policy->ops->loss_chance && ageing->ff.scheme->remap) {
		ageing->ff.bears_failure = !ask_policy(ageing->policy, PCM_CERTAIN);
	} else if (ageing->policy->ops->loss_chance) {
		ageing->ff.loss_chance = ask_policy;
		ageing->ff.context = ageing->policy;
	}
}

int pcm_ageing_init_for_jumps(struct pcm_ageing *ageing, struct pcm_policy *policy)
{
	const struct pcm_traffic whole_lines = { .share = PCM_RATE_ONE };

	*ageing = (struct pcm_ageing){ .policy = policy };
	if (pcm_fast_forward_init(&ageing->ff, policy->encoder->scheme, &whole_lines))
		return -ENOMEM;
	let_policy_judge(ageing);
	return 0;
}

int pcm_ageing_init(struct pcm_ageing *ageing, struct pcm_policy *policy, struct pcm_io *io,
		    u32 share)
{
	u32 rate;

	*ageing = (struct pcm_ageing){ .policy = policy };
	if (pcm_encoder_fast_forward_init(policy->encoder, io, share, &ageing->ff))
		return -ENOMEM;
	let_policy_judge(ageing);
	rate = pcm_flips_in(ageing->ff.traffic.data_rate, share);
	ageing->step = max(pcm_writes_for(policy->env->config.endurance, rate) / STEPS_PER_LIFE,
			   1ULL);
	return 0;
}

int pcm_ageing_copy(struct pcm_ageing *copy, const struct pcm_ageing *ageing)
{
	*copy = *ageing;
	if (pcm_fast_forward_init(&copy->ff, ageing->ff.scheme, &ageing->ff.traffic))
		return -ENOMEM;
	let_policy_judge(copy);
	return 0;
}

void pcm_ageing_exit(struct pcm_ageing *ageing)
{
	pcm_fast_forward_exit(&ageing->ff);
}

static bool under_scheme(const struct pcm_policy *policy, u32 page)
{
	enum pcm_page_state state = pcm_page_state(policy, page);

	return state == PCM_PAGE_NORMAL || state == PCM_PAGE_SUSPECT;
}

void pcm_page_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	u64 *data = pcm_scratch(io, policy->buffer);
	u32 slot = pcm_page_tenant(policy, page);

	if (!under_scheme(policy, page))
		return;
	if (slot != PCM_NONE) {
		pcm_slot_read(policy, io, slot, data);
		pcm_slot_discard(policy, io, slot);
	}
	pcm_pool_claim(&policy->pool, page);
	pcm_default_give_up(policy, io, page);
	if (slot != PCM_NONE)
		pcm_slot_keep(policy, io, slot, data);
}

static void run_page_job(struct pcm_io *io, void *context)
{
	struct page_job *job = context;

	pcm_fast_forward_jump(&job->ageing->ff, io, job->page, job->use, job->jump);
}

static void jump_under_scheme(struct pcm_ageing *ageing, struct pcm_io *io, u32 page,
			      const struct pcm_page_use *use, struct pcm_jump *jump)
{
	struct page_job job = { ageing, page, use, jump };

	pcm_policy_disturb(ageing->policy, io, page, run_page_job, &job);
	/* Putting the data back may have ended the page already. */
	if (ageing->ff.errors.condemned && under_scheme(ageing->policy, page))
		jump->given_up = pcm_policy_claim_early(ageing->policy);
	if (jump->given_up)
		pcm_page_give_up(ageing->policy, io, page);
}

void pcm_page_jump_evenly(struct pcm_ageing *ageing, struct pcm_io *io, u32 page,
			  struct pcm_jump *jump)
{
	io->weightless = true;
	jump_under_scheme(ageing, io, page, NULL, jump);
	io->weightless = false;
}

/* If the page is grouped now, it must not be charged for these writes again. */
static void credit_writes(struct pcm_ageing *ageing, u32 page, u64 writes)
{
	if (ageing->clocks)
		ageing->clocks[page].owed = -writes;
}

void pcm_age_page(struct pcm_ageing *ageing, struct pcm_io *io, u32 page, u64 writes)
{
	struct pcm_jump jump = { .writes = writes };

	if (!under_scheme(ageing->policy, page))
		return;
	pcm_page_jump_evenly(ageing, io, page, &jump);
	credit_writes(ageing, page, jump.taken);
}

bool pcm_pages_age_apart(const struct pcm_ageing *ageing)
{
	const struct pcm_policy_ops *ops = ageing->policy->ops;
	const struct pcm_scheme *scheme = ageing->ff.scheme;

	/* A plug-in is promised a call of ->disturb for every page. */
	if (ops->disturb && ageing->policy->env->plugins[PCM_LAYER_RETIRE])
		return false;
	return ops->passes_through && ops->only_spares && !scheme->shares_state && !scheme->remap &&
	       !ageing->ff.errors.hear;
}

void pcm_age_page_apart(struct pcm_ageing *ageing, struct pcm_io *io, u32 page, u64 writes,
			struct pcm_aged_page *aged)
{
	struct pcm_policy *policy = ageing->policy;
	u64 *data = pcm_scratch(io, policy->buffer);
	const struct pcm_write write = pcm_whole_write(data);
	struct pcm_jump jump = { .writes = writes };
	u32 slot = pcm_page_tenant(policy, page);

	if (!under_scheme(policy, page))
		return;
	io->weightless = true;
	if (slot != PCM_NONE)
		pcm_sparing_read(policy, io, slot, data);
	pcm_fast_forward_jump(&ageing->ff, io, page, NULL, &jump);
	*aged = (struct pcm_aged_page){ .given_up = jump.given_up, .slot = slot };
	if (slot != PCM_NONE &&
	    (jump.given_up || pcm_page_write(policy->encoder, io, page, &write)))
		aged->data = memcpy(pcm_io_alloc(io, PCM_PAGE_SIZE), data, PCM_PAGE_SIZE);
	io->weightless = false;
	credit_writes(ageing, page, jump.taken);
}

void pcm_age_pages_finish(struct pcm_ageing *ageing, struct pcm_io *io, u32 first, u32 count,
			  const struct pcm_aged_page *aged)
{
	struct pcm_policy *policy = ageing->policy;

	io->weightless = true;
	for (u32 i = 0; i < count; i++) {
		if (aged[i].data) {
			pcm_slot_keep(policy, io, aged[i].slot, aged[i].data);
			pcm_free(policy->env, aged[i].data, PCM_PAGE_SIZE);
		}
		if (aged[i].given_up)
			pcm_page_give_up(policy, io, first + i);
		cond_resched();
	}
	io->weightless = false;
}

void pcm_page_jump(struct pcm_ageing *ageing, struct pcm_io *io, u32 page,
		   const struct pcm_page_use *use, struct pcm_jump *jump)
{
	struct pcm_policy *policy = ageing->policy;
	enum pcm_page_state state = pcm_page_state(policy, page);

	*jump = (struct pcm_jump){ jump->writes, jump->lookahead, jump->writes, PCM_NEVER };
	io->weightless = true;
	if (use && under_scheme(policy, page))
		jump_under_scheme(ageing, io, page, use, jump);
	else if (use && state != PCM_PAGE_RETIRED &&
		 pcm_raw_page_jump(ageing->ff.scheme, io, page, use, jump) &&
		 state == PCM_PAGE_GROUPED)
		policy->ops->exercise(policy, io, page);
	io->weightless = false;
	jump->state = pcm_page_state(policy, page);
	jump->holder = policy->ops->holder ? policy->ops->holder(policy, page) : page;
}

bool pcm_group_clock_tick(struct pcm_ageing *ageing, u32 page, u64 writes)
{
	struct pcm_page_clock *clock = &ageing->clocks[page];

	if (pcm_page_state(ageing->policy, page) != PCM_PAGE_GROUPED) {
		if (clock->owed < 0)
			clock->owed += min_t(u64, writes, -clock->owed);
		return false;
	}
	clock->owed += writes;
	return clock->owed > 0 && clock->owed >= clock->safe;
}

void pcm_age_grouped(struct pcm_ageing *ageing, struct pcm_io *io, u32 page)
{
	struct pcm_page_clock *clock = &ageing->clocks[page];
	struct pcm_policy *policy = ageing->policy;
	u32 share = ageing->ff.traffic.share;

	if (clock->owed <= 0)
		return;
	io->weightless = true;
	if (pcm_raw_page_age(ageing->ff.scheme, io, page, share, clock->owed) &&
	    pcm_page_state(policy, page) == PCM_PAGE_GROUPED)
		policy->ops->exercise(policy, io, page);
	io->weightless = false;
	clock->owed = 0;
	clock->safe = pcm_raw_page_safe_writes(ageing->ff.scheme, io, page, share);
}
