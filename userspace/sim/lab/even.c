// SPDX-License-Identifier: GPL-2.0
/*
 * Fast-forward of even writes, under a policy that hears corrected errors. Time is in ticks, as
 * in the other two engines, and pages fail when they do there; but every report comes in order.
 */
#include <math.h>

#include "core/retire/ageing.h"
#include "sim/lab/watch.h"
#include "sim/run.h"
#include "sim/timeline/queue.h"
#include "workload/memory.h"

enum duty {
	IDLE, /* in normal service, with no data */
	RUNNING,
	FAILED,
	SACRIFICED
};

struct member {
	enum duty duty;
	u64 age, since; /* it had taken @age writes at that tick */
};

struct even {
	struct sim *sim;
	struct pcm_io *io;
	struct pcm_ageing ageing;
	struct member *members;
	struct queue due;
	u32 idle, first_idle; /* how many there are, and none lies before */
	u64 now, counted; /* ticks, and those of them that sim->writes includes */
	bool has_free_page; /* since then */
};

static u64 age_of(const struct even *even, u32 page)
{
	const struct member *member = &even->members[page];

	return member->age + (member->duty == RUNNING ? even->now - member->since : 0);
}

static void schedule(struct even *even, u32 page)
{
	const struct member *member = &even->members[page];
	double age = fmin(watch_due(&even->sim->watches[page]), even->sim->deaths[page].life);

	queue_set(&even->due, page,
		  member->duty == RUNNING ? member->since + (age - member->age) : INFINITY);
}

static void assign(struct even *even, u32 page, enum duty duty)
{
	even->idle += (duty == IDLE) - (even->members[page].duty == IDLE);
	even->first_idle = duty == IDLE ? min(even->first_idle, page) : even->first_idle;
	even->members[page] = (struct member){ duty, age_of(even, page), even->now };
	schedule(even, page);
}

static u32 next_idle(struct even *even)
{
	while (even->members[even->first_idle].duty != IDLE)
		even->first_idle++;
	return even->first_idle;
}

static u64 capacity_in_use(const struct even *even)
{
	return pcm_policy_capacity(&even->sim->dev->policy) - even->idle;
}

static void refill(struct even *even)
{
	struct sim *sim = even->sim;

	while (even->idle && capacity_in_use(even) < sim->wanted)
		assign(even, next_idle(even), RUNNING);
	if (even->now > even->counted)
		sim_pass_time(sim, even->now - even->counted, even->has_free_page);
	even->counted = even->now;
	even->has_free_page = pcm_policy_capacity(&sim->dev->policy) > sim->wanted;
	sim_note_capacity(sim, capacity_in_use(even));
	sim_note_loss_as_work(sim);
}

static void take_out(struct even *even, u32 page, enum duty duty)
{
	assign(even, page, duty);
	refill(even);
	even->sim->deaths[page].futile_moves = even->sim->futile_moves;
}

static double host_bytes(const struct lab *lab)
{
	const struct even *even = lab->context;
	const struct sim *sim = even->sim;
	struct sim ahead = { .dev = sim->dev,
			     .options = sim->options,
			     .wanted = sim->wanted,
			     .writes = sim->writes,
			     .capacity = sim->capacity };

	if (even->now > even->counted)
		sim_pass_time(&ahead, even->now - even->counted, even->has_free_page);
	return ahead.writes * PCM_PAGE_SIZE;
}

/* The host gives up the data that has no place. */
static bool has_room(const struct lab *lab, u32 page)
{
	return true;
}

static bool holds_data(const struct lab *lab, u32 page)
{
	const struct even *even = lab->context;

	return even->members[page].duty == RUNNING;
}

static bool migrate(struct lab *lab, u32 page, u32 target)
{
	struct even *even = lab->context;

	if (target == PCM_NONE && even->idle)
		target = next_idle(even);
	if (target == PCM_NONE || even->members[target].duty != IDLE)
		return false;
	assign(even, page, IDLE);
	assign(even, target, RUNNING);
	return true;
}

static void settle(struct lab *lab, u32 page)
{
	struct even *even = lab->context;

	if (even->members[page].duty == FAILED)
		refill(even);
	else
		take_out(even, page, SACRIFICED);
}

static double life_left(const struct lab *lab, u32 page)
{
	const struct even *even = lab->context;
	u64 life = even->sim->deaths[page].life;

	/* One that is in use has taken a write, even if no time has passed. */
	return life ? 1 - fmin(fmax(age_of(even, page), holds_data(lab, page)) / life, 1) : 0;
}

static const struct lab_engine engine = {
	.host_bytes = host_bytes,
	.has_room = has_room,
	.holds_data = holds_data,
	.migrate = migrate,
	.settle = settle,
	.life_left = life_left,
};

static void meet_next(struct even *even, u32 page)
{
	struct sim *sim = even->sim;
	struct watch *watch = &sim->watches[page];
	u64 age = age_of(even, page);

	if (watch_due(watch) <= age) {
		watch_report(watch, sim->lab, page, age, age, 1);
		schedule(even, page);
		return;
	}
	even->io->weightless = true;
	pcm_page_give_up(&sim->dev->policy, even->io, page);
	even->io->weightless = false;
	take_out(even, page, FAILED);
	lab_deliver(sim->lab);
}

static void step_groups(struct even *even, u64 writes)
{
	for (u32 page = 0; page < even->sim->pages; page++) {
		if (!pcm_group_clock_tick(&even->ageing, page, writes))
			continue;
		pcm_age_grouped(&even->ageing, even->io, page);
		lab_deliver(even->sim->lab);
	}
	refill(even);
}

static void run(struct even *even)
{
	const struct pcm_policy *policy = &even->sim->dev->policy;
	u64 step = even->ageing.step, next_step = step;

	while (even->sim->capacity) {
		struct queue_entry first = queue_first(&even->due);

		if (!pcm_pages_in_state(policy, PCM_PAGE_GROUPED)) {
			next_step = first.time + step;
		} else if (next_step <= first.time) {
			even->now = next_step;
			next_step += step;
			step_groups(even, step);
			continue;
		}
		even->now = first.time;
		meet_next(even, first.item);
	}
}

/* Its cells have been worn to their end, so only its watch knows how it was. */
static void note_sacrifice(struct even *even, u32 page)
{
	struct sim *sim = even->sim;
	const struct watch *watch = &sim->watches[page];
	u32 faults[PCM_PAGE_WORDS] = {};

	sim->deaths[page].life = age_of(even, page);
	sim->deaths[page].faults = watch->last.page_faults;
	sim->deaths[page].was_sound = true;
	for (u32 i = 0; i < watch->next; i++)
		faults[watch->sightings[i].line] = watch->sightings[i].line_faults;
	for (u32 line = 0; line < sim->dev->scheme.lines; line++)
		sim->line_faults[min(faults[line], SIM_HISTOGRAM - 1U)]++;
}

int sim_listening(struct sim *sim)
{
	struct even even = { sim, .members = new_array(struct member, sim->pages),
			     .idle = sim->pages };
	int ret;

	sim->watches = new_array(struct watch, sim->pages);
	ret = sim_age_pages(sim, true);
	even.io = pcm_device_lock(sim->dev);
	ret = ret ?: pcm_ageing_init(&even.ageing, &sim->dev->policy, even.io, sim_share(sim));
	even.ageing.clocks = new_array(struct pcm_page_clock, sim->pages);
	queue_init(&even.due, sim->pages);
	if (!ret) {
		refill(&even);
		lab_open(sim->lab, &engine, &even, even.io);
		run(&even);
	}
	pcm_device_unlock(sim->dev);

	for (u32 page = 0; page < sim->pages; page++) {
		if (even.members[page].duty == SACRIFICED)
			note_sacrifice(&even, page);
		else
			sim_note_death(sim, page);
		watch_free(&sim->watches[page]);
	}
	queue_exit(&even.due);
	pcm_ageing_exit(&even.ageing);
	free(even.ageing.clocks);
	free(even.members);
	free(sim->watches);
	return ret;
}
