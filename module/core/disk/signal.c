// SPDX-License-Identifier: GPL-2.0
#include "core/base/wide.h"
#include "core/disk/signal.h"

#define US_PER_SECOND 1000000ULL
#define NS_PER_US 1000

static u64 to_us(__uint128_t ns)
{
	pcm_wide_divide(&ns, NS_PER_US);
	return min_t(__uint128_t, ns, PCM_MAX_CLOCK * US_PER_SECOND);
}

u64 pcm_page_writes_us(const struct pcm_config *config, __uint128_t writes)
{
	/* Each row is read, written and read back. */
	u64 row_ns = 2 * READ_ONCE(config->read_ns) + READ_ONCE(config->write_ns);

	return to_us(writes * (PCM_TILE_ROWS / READ_ONCE(config->banks) * row_ns));
}

u64 pcm_modelled_time_us(const struct pcm_config *config, __uint128_t busy_ns,
			 __uint128_t aged_writes)
{
	return READ_ONCE(config->clock) * US_PER_SECOND + to_us(busy_ns) +
	       pcm_page_writes_us(config, aged_writes);
}

u64 pcm_device_time_us(const struct pcm_device *dev)
{
	if (dev->listener.now_us)
		return dev->listener.now_us(dev->listener.context);
	return pcm_modelled_time_us(&dev->env.config, pcm_device_wide_counter(dev, PCM_BUSY_TIME),
				    pcm_device_wide_counter(dev, PCM_AGED_WRITES));
}

static bool is_listening(const struct pcm_listener *listener)
{
	return listener->is_listening && listener->is_listening(listener->context);
}

bool pcm_signal_is_heard(struct pcm_env *env)
{
	const struct pcm_device *dev = container_of(env, struct pcm_device, env);

	return dev->policy.ops->corrected || is_listening(&dev->listener);
}

u64 pcm_signal_send(struct pcm_io *io, const struct pcm_corrected *error)
{
	struct pcm_device *dev = container_of(io->env, struct pcm_device, env);

	if (is_listening(&dev->listener))
		dev->listener.corrected(dev->listener.context, error);
	if (!dev->policy.ops->corrected)
		return PCM_NEVER;
	return dev->policy.ops->corrected(&dev->policy, io, error);
}

u64 pcm_signal_now(struct pcm_io *io, struct pcm_corrected *error)
{
	error->time_us = pcm_device_time_us(container_of(io->env, struct pcm_device, env));
	return pcm_signal_send(io, error);
}
