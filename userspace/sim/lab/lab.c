// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/cells/faults.h"
#include "core/disk/signal.h"
#include "core/retire/ageing.h"
#include "sim/lab/lab.h"
#include "workload/memory.h"

#define US_PER_SECOND 1e6

static struct lab *lab_of(struct steward *steward)
{
	return container_of(steward, struct lab, steward);
}

static bool may_read_clock(const struct lab *lab)
{
	const struct pcm_env *env = &lab->dev->env;

	return lab->agency || env->plugins[PCM_LAYER_RETIRE] ||
	       strstr(env->config.retire.text, "window=");
}

static u64 now_us(void *context)
{
	struct lab *lab = context;
	const struct pcm_config *config = &lab->dev->env.config;
	double bytes = lab->engine->host_bytes(lab);
	double seconds = lab->rate ?
				 bytes / lab->rate :
				 pcm_page_writes_us(config, bytes / PCM_PAGE_SIZE) / US_PER_SECOND;

	lab->clock_stopped |= seconds >= PCM_MAX_CLOCK && may_read_clock(lab);
	return (config->clock + fmin(seconds, PCM_MAX_CLOCK)) * US_PER_SECOND;
}

static void notify(void *context, const struct pcm_event *event)
{
	struct lab *lab = context;
	long early = atomic_long_read(&lab->dev->policy.retired_early) - lab->early_before;

	if (event->type == PCM_EVENT_RETIRE && early > lab->sacrifice_count)
		append_to(lab->sacrifices, lab->sacrifice_count,
			  (struct sacrifice){ event->page, lab->engine->host_bytes(lab),
					      lab->io ? lab->engine->life_left(lab, event->page) :
							NAN });
	steward_post(&lab->steward, event);
	if (lab->notify)
		lab->notify(lab->notify_context, event);
}

static bool has_program(void *context)
{
	return ((struct lab *)context)->steward.agent;
}

static void post_error(void *context, const struct pcm_corrected *error)
{
	steward_post_error(&((struct lab *)context)->steward, error);
}

static int no_room(u32 page, struct pcm_text *err)
{
	pcm_print(err, "there is no other place for the data on page %u", page);
	return -ENOSPC;
}

/* A host that writes evenly gives up whatever data has no place. */
static int obey_for_real(struct lab *lab, const struct pcm_order *order, struct pcm_text *err)
{
	struct pcm_device *dev = lab->dev;
	int ret = pcm_device_order(dev, order, err);
	u32 slot;

	if (ret != -ENOSPC || order->action != PCM_ORDER_RETIRE || !dev->policy.host_yields)
		return ret;
	slot = pcm_page_tenant(&dev->policy, order->pages[0]);
	if (slot == PCM_NONE)
		return ret;
	lab->engine->give_up_data(lab, pcm_logical_page_of(&dev->leveller, slot));
	pcm_text_cut(err, 0);
	return pcm_device_order(dev, order, err);
}

static int migrate_ahead(struct lab *lab, const struct pcm_order *order, struct pcm_text *err)
{
	u32 page = order->pages[0], target = order->count > 1 ? order->pages[1] : PCM_NONE;

	if (!lab->engine->holds_data(lab, page))
		return pcm_refuse(err, "page %u holds no data", page);
	if (lab->engine->migrate(lab, page, target))
		return 0;
	if (target == PCM_NONE)
		return no_room(page, err);
	return pcm_refuse(err, "page %u is neither free nor a vacancy in a group", target);
}

static bool names_real_pages(const struct pcm_policy *policy, const struct pcm_order *order)
{
	for (u32 i = 0; i < order->count; i++)
		if (order->pages[i] >= policy->pool.pages)
			return false;
	return true;
}

/* The disk judges an order as always, but only the engine knows where the data is. */
static int obey_ahead(struct lab *lab, const struct pcm_order *order, struct pcm_text *err)
{
	struct pcm_policy *policy = &lab->dev->policy;
	bool is_real = names_real_pages(policy, order);
	int ret;

	if (is_real && order->action == PCM_ORDER_MIGRATE)
		return migrate_ahead(lab, order, err);
	if (is_real && order->action == PCM_ORDER_RETIRE &&
	    !lab->engine->has_room(lab, order->pages[0]))
		return no_room(order->pages[0], err);
	lab->io->weightless = true;
	ret = policy->ops->obey(policy, lab->io, order, err);
	lab->io->weightless = false;
	if (!ret)
		lab->engine->settle(lab, order->pages[0]);
	return ret;
}

static int obey(struct steward *steward, const struct pcm_order *order, struct pcm_text *err)
{
	struct lab *lab = lab_of(steward);
	int ret = lab->io ? obey_ahead(lab, order, err) : obey_for_real(lab, order, err);

	lab->migrations += !ret && order->action == PCM_ORDER_MIGRATE;
	return ret;
}

static void find_faulty_bytes(struct steward *steward, u32 index, u64 *vector)
{
	const struct pcm_page *page = pcm_medium_peek(&lab_of(steward)->dev->medium, index);
	u32 bit;

	for (u32 word = 0; page && word < PCM_PAGE_WORDS; word++)
		pcm_for_each_bit(bit, pcm_found_in_word(page, word))
			pcm_bit_assign(vector, word * 8 + bit / 8, true);
}

static u64 steward_now_us(struct steward *steward)
{
	return pcm_device_time_us(lab_of(steward)->dev);
}

static const struct steward_ops local_disk = { obey, find_faulty_bytes, steward_now_us };

/* A snapshot may have brought some. */
static void post_candidates(struct lab *lab)
{
	struct pcm_event event = pcm_event(PCM_EVENT_PAGE);

	event.value = PCM_PAGE_CANDIDATE;
	for (event.page = 0; event.page < lab->dev->policy.pool.pages; event.page++)
		if (pcm_page_state(&lab->dev->policy, event.page) == PCM_PAGE_CANDIDATE)
			steward_post(&lab->steward, &event);
	lab_deliver(lab);
}

void lab_open(struct lab *lab, const struct lab_engine *engine, void *context, struct pcm_io *io)
{
	struct pcm_device *dev = lab->dev;
	const struct agent_disk disk = { &dev->env.config, io ? "fast-forward" : "exact",
					 dev->policy.pool.pages };

	lab->engine = engine;
	lab->context = context;
	lab->io = io;
	lab->early_before = atomic_long_read(&dev->policy.retired_early);
	lab->notify = dev->env.notify;
	lab->notify_context = dev->env.context;
	dev->env.notify = notify;
	dev->env.context = lab;
	dev->listener = (struct pcm_listener){ has_program, post_error,
					       lab->keeps_disk_time ? NULL : now_us, lab };
	dev->policy.host_yields = lab->even_writes;
	steward_start(&lab->steward, &local_disk, lab->agency, &disk);
	post_candidates(lab);
}

void lab_close(struct lab *lab, struct score *score, double host_bytes)
{
	struct pcm_device *dev = lab->dev;

	steward_stop(&lab->steward);
	dev->listener = (struct pcm_listener){};
	dev->env.notify = lab->notify;
	dev->env.context = lab->notify_context;

	score_find_life_left(dev, lab->sacrifices, lab->sacrifice_count, lab->even_writes);
	score_sacrifices(score, lab->sacrifices, lab->sacrifice_count, dev->policy.pool.pages,
			 host_bytes);
	score->bytes_moved += (double)lab->migrations * PCM_PAGE_SIZE;
	free(lab->sacrifices);
}

u64 lab_report(struct lab *lab, struct pcm_corrected *error)
{
	struct pcm_policy *policy = &lab->dev->policy;
	u64 patience = pcm_signal_now(lab->io, error);

	if (lab->steward.agent)
		return steward_deliver(&lab->steward);
	if (patience || !lab->engine->has_room(lab, error->page) || !pcm_policy_claim_early(policy))
		return patience ?: PCM_NEVER;
	pcm_pool_claim(&policy->pool, error->page);
	pcm_page_retire(policy, lab->io, error->page);
	lab->engine->settle(lab, error->page);
	return PCM_NEVER;
}
