// SPDX-License-Identifier: GPL-2.0
/* Sets a policy up, with static sparing for the operations that it leaves out. */
#include "core/common/open_choice.h"
#include "core/retire/retire.h"

/* Returns @given if it is complete, else a completed copy, or NULL for lack of memory. */
static const struct pcm_policy_ops *with_defaults(struct pcm_env *env,
						  const struct pcm_policy_ops *given)
{
	struct pcm_policy_ops *ops;

	if (given->read && given->write && given->release)
		return given;
	ops = pcm_env_alloc(env, sizeof(*ops));
	if (!ops)
		return NULL;
	*ops = *given;
	ops->passes_through |= !given->read && !given->write;
	ops->only_spares |= !given->write;
	ops->read = given->read ?: pcm_sparing_read;
	ops->write = given->write ?: pcm_default_write;
	ops->release = given->release ?: pcm_sparing_release;
	return ops;
}

bool pcm_policy_acts_only_in_give_up(const struct pcm_policy *policy)
{
	return policy->ops->give_up && policy->ops->write == pcm_default_write;
}

bool pcm_policy_stays_home(const struct pcm_config *config)
{
	const struct pcm_kind *kind;
	char name[PCM_WORD_SIZE];
	bool stays;

	strscpy(name, config->retire.text, sizeof(name));
	name[strcspn(name, ":,")] = '\0';
	pcm_registry_lock();
	kind = pcm_kind_find(PCM_LAYER_RETIRE, name);
	stays = kind && container_of(kind, const struct pcm_policy_ops, kind)->stays_home;
	pcm_registry_unlock();
	return stays;
}

int pcm_policy_init(struct pcm_policy *policy, struct pcm_env *env, struct pcm_encoder *encoder,
		    u32 slots, u32 pages, struct pcm_text *err)
{
	const struct pcm_choice *choice = &env->config.retire;
	const struct pcm_kind *kind;
	int ret;

	policy->env = env;
	policy->encoder = encoder;
	policy->early_limit = pages;
	policy->buffer = pcm_scratch_reserve(env, PCM_PAGE_SIZE);
	atomic_long_set(&policy->in_state[PCM_PAGE_NORMAL], pages);

	if (pcm_pool_init(&policy->pool, env, slots, pages) ||
	    pcm_table_init(&policy->slots, env, slots, sizeof(struct pcm_slot)) ||
	    pcm_table_init(&policy->frames, env, pages, sizeof(struct pcm_frame)))
		return -ENOMEM;

	ret = pcm_choice_open(choice, env, &kind, &policy->state, err);
	if (ret)
		return pcm_choice_blame(choice, ret, err);
	policy->ops = with_defaults(env, container_of(kind, const struct pcm_policy_ops, kind));
	if (!policy->ops)
		return -ENOMEM;
	policy->takes_buffers = policy->ops->write == pcm_default_write &&
				encoder->stores_data_as_is;
	if (policy->ops->init)
		ret = policy->ops->init(policy, err);
	env->allocating_for = NULL;
	return pcm_choice_blame(choice, ret, err);
}
