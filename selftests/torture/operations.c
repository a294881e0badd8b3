// SPDX-License-Identifier: GPL-2.0
#include "core/disk/health.h"
#include "core/recover/use.h"
#include "sim/image.h"
#include "torture.h"

/* Fast-forward jumps, which share out a life between them. */
#define JUMPS 10
/* Of this many requests, one has a buffer that changes in flight. */
#define SCRIBBLE_EVERY 128
#define HARMLESS_PERIOD 32000U

static __thread struct worker *starved;

static bool fail_if_starved(void)
{
	return starved && pcm_random(&starved->shadow.random) % 3 == 0;
}

static void __attribute__((constructor)) install_allocation_failures(void)
{
	standin_should_fail = fail_if_starved;
}

static void must_succeed(int ret, const struct pcm_text *err)
{
	if (ret && !(ret == -ENOMEM && starved))
		fail("error %d: %s", ret, err->buf);
}

struct pcm_device *copy_disk(struct pcm_device *dev)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *copy = NULL;
	struct image image;
	int ret = image_save(dev, &image, &err);

	if (!ret) {
		ret = image_load(&image, &copy, &err);
		free(image.bytes);
	}
	must_succeed(ret, &err);
	return ret ? NULL : copy;
}

/* The others are still at work, but this worker's own sectors must be in the image. */
static void verify_snapshot(struct worker *worker)
{
	struct shadow view = worker->shadow;

	view.dev = copy_disk(view.dev);
	if (!view.dev)
		return;
	shadow_verify(&view);
	pcm_device_destroy(view.dev);
}

static void jump(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = worker->shadow.dev;
	u64 most = 2 * dev->env.config.endurance / JUMPS + 1;
	struct pcm_age request = { 1 + pcm_random(&worker->shadow.random) % most };

	worker->jumped = true;
	must_succeed(pcm_device_age(dev, &request, &err), &err);
}

/* As "age --profile" does. Lines, and the cells of some, wear at rates of their own. */
static void jump_under_workload(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev = worker->shadow.dev;
	u64 *random = &worker->shadow.random;
	struct pcm_line_use lines[PCM_PAGE_BITS / 64];
	u16 cell_rates[PCM_PAGE_BITS];
	const struct pcm_page_use use = { lines, cell_rates };
	u32 page = pcm_random_below(random, counter(dev, PAGES_TOTAL));
	u32 top_rate = 2 * dev->medium.random_rate;
	bool even = pcm_random_below(random, 4) == 0;
	struct pcm_jump request = { pcm_random(random) % (dev->env.config.endurance / JUMPS + 2),
				    pcm_random(random) % dev->env.config.endurance };

	for (u32 i = 0; i < dev->scheme.lines; i++) {
		lines[i] = (struct pcm_line_use){
			PCM_EVERY_WRITE >> pcm_random_below(random, 8),
			pcm_random_below(random, top_rate + 1),
			pcm_random_below(random, top_rate + 1),
			!even && dev->scheme.levels == 2 && pcm_random_below(random, 16) == 0,
		};
		if (even || pcm_random_below(random, 8) == 0)
			lines[i] = even ? lines[0] : (struct pcm_line_use){};
	}
	fill_random(cell_rates, sizeof(cell_rates), random);
	worker->jumped = true;
	must_succeed(pcm_device_jump(dev, page, &use, &request, &err), &err);
}

/* Close together, so that they meet in one line and at the same bytes of different pages. */
static void inject_cluster(struct worker *worker)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 *random = &worker->shadow.random;
	struct pcm_device *dev = worker->shadow.dev;
	u32 count = 1 + pcm_random_below(random, 3), stuck;
	struct pcm_fault faults[3];

	for (u32 i = 0; i < count; i++) {
		faults[i].page = pcm_random_below(random, counter(dev, PAGES_TOTAL));
		faults[i].cell = pcm_random_below(random, 600);
		faults[i].value = pcm_random_below(random, 3) - 1;
	}
	must_succeed(pcm_device_inject(dev, faults, count, &stuck, &err), &err);
}

struct weak_spot {
	struct pcm_medium *medium;
	u32 page;
	u64 *random;
};

static void stick_metadata(struct pcm_io *io, void *context)
{
	const struct weak_spot *spot = context;
	struct pcm_medium *medium = spot->medium;
	struct pcm_page *page = pcm_medium_page(medium, io, spot->page);

	for (u32 row = medium->data_rows; row < medium->rows; row++) {
		u32 cell = row * PCM_ROW_BITS + pcm_random_below(spot->random, 128);

		if (pcm_bit(medium->mortal, cell))
			pcm_cell_stick(io, page, cell, pcm_random_below(spot->random, 2),
				       PCM_FAULT_INJECTED);
	}
}

/* No request can do this, and wear alone would seldom reach a young replacement cell. */
static void inject_metadata(struct worker *worker)
{
	struct pcm_device *dev = worker->shadow.dev;
	u64 *random = &worker->shadow.random;
	struct weak_spot spot = { &dev->medium, pcm_random_below(random, counter(dev, PAGES_TOTAL)),
				  random };
	struct pcm_io *io = pcm_device_lock(dev);

	if (!pcm_io_admit(io))
		pcm_policy_disturb(&dev->policy, io, spot.page, stick_metadata, &spot);
	pcm_device_unlock(dev);
}

/* A page in @state if one turns up soon, and otherwise any. */
static u32 draw_page(struct pcm_device *dev, u64 *random, u32 state)
{
	struct pcm_page_health health;
	u32 page;

	for (u32 tries = 0; tries < 8; tries++) {
		page = pcm_random_below(random, counter(dev, PAGES_TOTAL));
		pcm_device_pages(dev, page, 1, false, &health);
		pcm_device_cells(dev, page, 0, 1, &(struct pcm_cell_health){});
		if (health.state == state)
			break;
	}
	return page;
}

/* Many of these are wrong, and must be refused with a reason. */
static void give_order(struct worker *worker)
{
	static const struct pcm_order shapes[] = {
		{ PCM_ORDER_RETIRE, 0, 1 },  { PCM_ORDER_MIGRATE, 0, 1 },
		{ PCM_ORDER_MIGRATE, 0, 2 }, { PCM_ORDER_PAIR, 0, 2 },
		{ PCM_ORDER_PAIR, 0, 2 },    { PCM_ORDER_GROUP, 1, 2 },
		{ PCM_ORDER_GROUP, 1, 3 },   { PCM_ORDER_GROUP, 2, 3 },
		{ PCM_ORDER_GROUP, 2, 4 },
	};
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 *random = &worker->shadow.random;
	struct pcm_order order = shapes[pcm_random_below(random, ARRAY_SIZE(shapes))];
	u32 state = order.action >= PCM_ORDER_PAIR ? PCM_PAGE_CANDIDATE : PCM_PAGE_GROUPED;

	for (u32 i = 0; i < order.count; i++)
		order.pages[i] = draw_page(worker->shadow.dev, random, state);
	if (pcm_device_order(worker->shadow.dev, &order, &err) && !err.buf[0])
		fail("order %u was refused with no reason", order.action);
}

static void check_everything(struct worker *worker)
{
	starved = NULL;
	check_disk(worker->shadow.dev);
	shadow_verify(&worker->shadow);
}

static void start_shortage(struct worker *worker)
{
	worker->starved_for = 30;
}

struct rare_operation {
	u32 times;
	void (*run)(struct worker *worker);
};

/* How often each comes up in a life of the planned length. */
static const struct rare_operation wearing[] = {
	{ JUMPS, jump },	{ JUMPS, jump_under_workload },
	{ 20, inject_cluster }, { 10, inject_metadata },
	{ 40, give_order },	{},
};

/* The same, or in each HARMLESS_PERIOD operations of a longer life. */
static const struct rare_operation harmless[] = {
	{ 1, verify_snapshot },
	{ 2, check_everything },
	{ 3, start_shortage },
	{ 2, record_some_io },
	{},
};

static bool maybe_run(struct worker *worker, const struct rare_operation *operation, u32 period)
{
	u32 draw = pcm_random_below(&worker->shadow.random, period);

	for (; operation->run; draw -= operation++->times) {
		if (draw < operation->times) {
			worker->tally.operations++;
			operation->run(worker);
			return true;
		}
	}
	return false;
}

void do_io(struct worker *worker)
{
	worker->tally.operations++;
	if (pcm_random_below(&worker->shadow.random, SCRIBBLE_EVERY))
		shadow_step(&worker->shadow);
	else
		scribble(worker);
}

void do_operation(struct worker *worker)
{
	u32 life = worker->plan->operations;

	starved = worker->starved_for ? worker : NULL;
	worker->starved_for -= !!starved;
	if (!maybe_run(worker, wearing, life) &&
	    !maybe_run(worker, harmless, min(life, HARMLESS_PERIOD)))
		do_io(worker);
	starved = NULL;
}
