// SPDX-License-Identifier: GPL-2.0
/* Building a disk out of its layers, and taking it apart. */
#include "core/common/open_choice.h"
#include "core/disk/device.h"
#include "core/disk/life_used.h"
#include "core/disk/signal.h"
#include "core/recover/remap/remap.h"

static int build_layers(struct pcm_device *dev, struct pcm_text *err)
{
	struct pcm_env *env = &dev->env;
	u32 pages;
	int ret;

	/* Each layer's shape follows from that of the layer above it. */
	ret = pcm_leveller_init(&dev->leveller, env, &dev->policy, err);
	if (ret)
		return ret;
	if (pcm_policy_stays_home(&env->config))
		env->config.spare = (struct pcm_spare){};
	pages = dev->leveller.slots + pcm_config_spare_pages(&env->config);

	ret = pcm_encoder_init(&dev->encoder, env, &dev->scheme, err);
	if (ret)
		return ret;
	ret = pcm_scheme_init(&dev->scheme, env, &dev->medium, pages, dev->encoder.flag_bits, err);
	if (ret)
		return ret;
	dev->rated_wear = pcm_rated_wear(&dev->scheme);
	dev->policy.pool.levelled = dev->leveller.interval;
	return pcm_policy_init(&dev->policy, env, &dev->encoder, dev->leveller.slots, pages, err);
}

static int give_lanes_scratch(struct pcm_device *dev)
{
	char *scratch;

	dev->merge_buffer = pcm_scratch_reserve(&dev->env, PCM_PAGE_SIZE);
	dev->record_buffer = pcm_scratch_reserve(&dev->env, PCM_PAGE_SIZE);
	scratch = pcm_env_alloc(&dev->env, PCM_LANES * dev->env.scratch_size);
	if (!scratch)
		return -ENOMEM;
	for (u32 i = 0; i < PCM_LANES; i++)
		dev->lanes[i].io.scratch = scratch + i * dev->env.scratch_size;
	return 0;
}

/* NULL unless @layer has a plug-in without a stream op. */
static const struct pcm_choice *unsaveable_choice(const struct pcm_device *dev,
						  enum pcm_layer layer)
{
	const struct pcm_config *config = &dev->env.config;

	if (!dev->env.plugins[layer])
		return NULL;
	switch (layer) {
	case PCM_LAYER_LEVEL:
		return dev->leveller.ops->stream ? NULL : &config->level;
	case PCM_LAYER_RETIRE:
		return dev->policy.ops->stream ? NULL : &config->retire;
	case PCM_LAYER_ENCODE:
		return &config->encode;
	default:
		return dev->scheme.ops->stream ? NULL : &config->scheme;
	}
}

static u64 unsaveable_state(const struct pcm_device *dev, enum pcm_layer layer)
{
	const struct pcm_choice *choice = unsaveable_choice(dev, layer);

	return choice ? pcm_env_fingerprint(&dev->env, choice) : 0;
}

const struct pcm_choice *pcm_device_unsaved_state(const struct pcm_device *dev)
{
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		if (unsaveable_state(dev, layer) != dev->first_state[layer])
			return unsaveable_choice(dev, layer);
	return NULL;
}

int pcm_device_create(const struct pcm_config *config, pcm_notify_fn *notify, void *context,
		      struct pcm_device **created, struct pcm_text *err)
{
	struct pcm_device *dev = kvzalloc(sizeof(*dev), GFP_KERNEL);
	int ret = -ENOMEM;

	if (!dev)
		goto out;
	dev->env.config = *config;
	dev->env.notify = notify;
	dev->env.context = context;
	dev->env.is_heard = pcm_signal_is_heard;
	dev->env.signal = pcm_signal_now;
	mutex_init(&dev->announce_lock);
	mutex_init(&dev->exclusive_lock);
	for (u32 i = 0; i < PCM_LANES; i++) {
		mutex_init(&dev->lanes[i].lock);
		dev->lanes[i].io.env = &dev->env;
	}

	ret = build_layers(dev, err) ?: give_lanes_scratch(dev);
	if (ret) {
		pcm_device_destroy(dev);
		goto out;
	}
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		dev->first_state[layer] = unsaveable_state(dev, layer);
	*created = dev;
out:
	if (ret == -ENOMEM)
		pcm_print(err, "not enough memory for the disk's tables, within mem_limit");
	return ret;
}

void pcm_device_destroy(struct pcm_device *dev)
{
	pcm_policy_exit(&dev->policy);
	pcm_remap_exit(dev->scheme.remap);
	pcm_scheme_exit(&dev->scheme);
	for (u32 i = 0; i < PCM_LANES; i++) {
		pcm_io_release(&dev->lanes[i].io);
		mutex_destroy(&dev->lanes[i].lock);
	}
	mutex_destroy(&dev->exclusive_lock);
	mutex_destroy(&dev->announce_lock);
	pcm_env_release(&dev->env);
	pcm_plugins_unpin(&dev->env);
	kvfree(dev);
}
