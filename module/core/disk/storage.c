// SPDX-License-Identifier: GPL-2.0
/* What a disk's layers store; see common/storage.h. */
#include "core/disk/device.h"
#include "core/recover/fail_cache.h"
#include "core/recover/remap/remap.h"

const struct pcm_choice *pcm_device_storage(const struct pcm_device *dev,
					    struct pcm_storage *storage)
{
	const struct pcm_env *env = &dev->env;
	const struct pcm_choice *silent = NULL;

	/* Every policy maps slots to pages. */
	*storage = (struct pcm_storage){ .controller.per_page = PCM_PAGE_NUMBER_BITS };
	if (dev->scheme.fail_cache)
		pcm_scheme_cache_storage(&dev->scheme, pcm_device_counter(dev, PCM_STUCK_CELLS),
					 storage);
	if (dev->scheme.remap)
		pcm_remap_storage(dev->scheme.remap, storage);

	if (dev->scheme.ops->storage)
		dev->scheme.ops->storage(&dev->scheme, storage);
	else if (env->plugins[PCM_LAYER_RECOVER])
		silent = &env->config.scheme;

	if (dev->policy.ops->storage)
		dev->policy.ops->storage(&dev->policy, storage);
	else if (env->plugins[PCM_LAYER_RETIRE])
		silent = &env->config.retire;

	if (dev->leveller.ops->storage)
		dev->leveller.ops->storage(&dev->leveller, storage);
	else if (env->plugins[PCM_LAYER_LEVEL])
		silent = &env->config.level;
	return silent;
}
