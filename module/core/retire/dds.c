// SPDX-License-Identifier: GPL-2.0
/*
 * Data-dependent sparing. A page that fails a write becomes suspect, and stays in use
 * until more than @threshold of the writes in one window fail. A failure opens a window.
 *
 * Invariants: a suspect page has a tenant or is in @idle, except while a write holds it;
 * each counts as capacity. A slot's origin is only a hint, as any slot may take an idle page.
 * Locking: none. Whoever holds a page, as its tenant or by a claim on @idle, owns its record.
 */
#include "core/base/chance.h"
#include "core/common/stream.h"
#include "core/retire/retire.h"

/* An automatic window is a small part of a page's life, yet long enough to judge by. */
#define WINDOW_AUTO PCM_KEYWORD(0)
#define WINDOWS_PER_ENDURANCE 32
#define MIN_AUTO_WINDOW 20ULL
#define MAX_AUTO_WINDOW 4096ULL

enum mode {
	TEMP,
	EXCHANGE
};

struct record {
	u32 writes, failures; /* in the open window; both 0 if there is none */
	u32 inverted_next; /* the page that the write in progress spoiled before this one */
};

struct dds {
	u64 mode, threshold, window;
	u32 tolerated; /* failures in a window */
	struct pcm_pool idle;
	struct pcm_table records; /* by page */
	struct pcm_table origins; /* by slot: the page that it would return to, inverted */
};

/* One write's search for a page. It holds those that fail, so as to try none twice. */
struct attempt {
	struct pcm_policy *policy;
	struct pcm_io *io;
	u32 slot;
	u32 spoiled;
};

static int dds_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct dds *dds = policy->state;
	struct pcm_env *env = policy->env;
	u64 scaled = max(env->config.endurance / WINDOWS_PER_ENDURANCE, MIN_AUTO_WINDOW);

	if (dds->window == WINDOW_AUTO)
		dds->window = min(scaled, MAX_AUTO_WINDOW);
	dds->idle.levelled = policy->pool.levelled;
	dds->tolerated = dds->window * dds->threshold / PCM_ONE;
	if (pcm_pool_init_empty(&dds->idle, env, policy->pool.pages) ||
	    pcm_table_init(&dds->records, env, policy->pool.pages, sizeof(struct record)) ||
	    pcm_table_init(&dds->origins, env, policy->slots.entries, sizeof(u32)))
		return -ENOMEM;
	return 0;
}

static void dds_exit(struct pcm_policy *policy)
{
	struct dds *dds = policy->state;

	pcm_table_exit(&dds->records, policy->env);
	pcm_table_exit(&dds->origins, policy->env);
}

static bool is_suspect(const struct pcm_policy *policy, u32 page)
{
	return pcm_page_state(policy, page) == PCM_PAGE_SUSPECT;
}

static void retire(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	struct dds *dds = policy->state;
	struct record *record = pcm_table_peek(&dds->records, page);

	if (record)
		*record = (struct record){};
	if (is_suspect(policy, page))
		atomic_long_dec(&policy->salvaged);
	pcm_page_retire(policy, io, page);
}

/* Returns whether the page has failed too often. Fast-forward judges its own writes. */
static bool note_write(struct dds *dds, struct pcm_io *io, u32 page, bool failed)
{
	struct record *record = pcm_table_get(&dds->records, io, page);

	if (io->weightless || !(failed || record->writes))
		return false;
	record->failures += failed;
	if (record->failures > dds->tolerated)
		return true;
	if (++record->writes == dds->window)
		*record = (struct record){};
	return false;
}

static void note_failure(struct attempt *attempt, u32 page)
{
	struct pcm_policy *policy = attempt->policy;
	struct dds *dds = policy->state;
	struct pcm_io *io = attempt->io;
	struct record *record;
	u32 *origin;

	pcm_count(io, PCM_SUSPECT_FAILURES, 1);
	if (note_write(dds, io, page, true)) {
		retire(policy, io, page);
		return;
	}
	if (!is_suspect(policy, page)) {
		atomic_long_inc(&policy->salvaged);
		pcm_page_set_state(policy, io, page, PCM_PAGE_SUSPECT);
	}
	record = pcm_table_peek(&dds->records, page);
	record->inverted_next = ~attempt->spoiled;
	attempt->spoiled = page;

	origin = dds->mode == TEMP ? pcm_table_get(&dds->origins, io, attempt->slot) : NULL;
	if (origin && !*origin)
		*origin = ~page;
}

static bool try_page(struct attempt *attempt, u32 page, const struct pcm_write *write)
{
	struct pcm_policy *policy = attempt->policy;

	if (unlikely(pcm_page_write(policy->encoder, attempt->io, page, write))) {
		if (pcm_slot_page(policy, attempt->slot) == page)
			pcm_slot_unplace(policy, attempt->slot);
		note_failure(attempt, page);
		return false;
	}
	if (unlikely(is_suspect(policy, page)))
		note_write(policy->state, attempt->io, page, false);
	return true;
}

/* Returns the page that the slot had if it is suspect, or else PCM_NONE. */
static u32 vacate(struct pcm_policy *policy, u32 slot)
{
	u32 page = pcm_slot_page(policy, slot);
	struct dds *dds = policy->state;
	bool suspect = is_suspect(policy, page);

	pcm_slot_unplace(policy, slot);
	pcm_pool_put(suspect ? &dds->idle : &policy->pool, page);
	return suspect ? page : PCM_NONE;
}

/* The spare keeps the old data until the origin has taken the new. */
static bool return_to_origin(struct attempt *attempt, const struct pcm_write *whole)
{
	struct pcm_policy *policy = attempt->policy;
	struct dds *dds = policy->state;
	u32 *origin = pcm_table_peek(&dds->origins, attempt->slot);
	u32 page = origin ? ~*origin : PCM_NONE;

	if (likely(page == PCM_NONE))
		return false;
	*origin = 0;
	if (!pcm_pool_claim(&dds->idle, page) || !try_page(attempt, page, whole))
		return false;
	if (pcm_slot_page(policy, attempt->slot) != PCM_NONE) {
		vacate(policy, attempt->slot);
		pcm_count(attempt->io, PCM_SPARES_RECLAIMED, 1);
	}
	pcm_slot_place(policy, attempt->io, attempt->slot, page);
	return true;
}

static u32 take_spare(struct pcm_policy *policy, u32 slot)
{
	u32 page = pcm_pool_take(&policy->pool, slot);
	struct dds *dds = policy->state;

	return page != PCM_NONE ? page : pcm_pool_take(&dds->idle, slot);
}

static int find_place(struct attempt *attempt, const struct pcm_write *write)
{
	const struct pcm_write whole = pcm_whole_write(write->data);
	struct pcm_policy *policy = attempt->policy;
	u32 page = pcm_slot_page(policy, attempt->slot);

	if (return_to_origin(attempt, &whole) ||
	    (page != PCM_NONE && try_page(attempt, page, write)))
		return 0;
	while ((page = take_spare(policy, attempt->slot)) != PCM_NONE) {
		if (try_page(attempt, page, &whole)) {
			pcm_slot_place(policy, attempt->io, attempt->slot, page);
			return 0;
		}
		if (pcm_io_admit(attempt->io))
			return -ENOMEM;
		cond_resched();
	}
	return -ENOSPC;
}

static int dds_write(struct pcm_policy *policy, struct pcm_io *io, u32 slot,
		     const struct pcm_write *write)
{
	struct attempt attempt = { policy, io, slot, PCM_NONE };
	int ret = find_place(&attempt, write);
	struct dds *dds = policy->state;

	while (attempt.spoiled != PCM_NONE) {
		struct record *record = pcm_table_peek(&dds->records, attempt.spoiled);
		u32 next = ~record->inverted_next;

		record->inverted_next = 0;
		pcm_pool_put(&dds->idle, attempt.spoiled);
		attempt.spoiled = next;
	}
	return ret;
}

/* Under temp, a slot that leaves a suspect page will try that page first when it is written. */
static int dds_release(struct pcm_policy *policy, struct pcm_io *io, u32 slot)
{
	struct dds *dds = policy->state;
	u32 *origin = pcm_table_peek(&dds->origins, slot);
	u32 suspect = vacate(policy, slot);

	if (origin && !*origin)
		*origin = ~suspect;
	return 0;
}

static bool dds_has_room(const struct pcm_policy *policy)
{
	const struct dds *dds = policy->state;

	return pcm_pool_free(&dds->idle);
}

/*
 * One over the mean number of writes to retirement. A window that a failure has opened
 * retires the page with chance @fatal, and @failures is the mean number of failures
 * in a window, the first included. By Wald's identity each takes 1 / @failure writes.
 */
static u64 dds_loss_chance(const struct pcm_policy *policy, u64 failure)
{
	const u32 shift = 17; /* room for a count of up to 65,536 */
	const struct dds *dds = policy->state;
	u32 more = dds->tolerated, writes = dds->window - 1;
	u64 fatal, failures;

	if (!more)
		return failure;
	fatal = pcm_chance_over(more - 1, writes, failure);
	failures = (PCM_CERTAIN >> shift) + more * (fatal >> shift);
	if (more > 1) {
		u64 survived = PCM_CERTAIN - pcm_chance_over(more - 2, writes - 1, failure);

		failures += writes * (pcm_chance_both(failure, survived) >> shift);
	}
	return mul_u64_u64_div_u64(pcm_chance_both(failure, fatal), PCM_CERTAIN >> shift, failures);
}

static void dds_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	struct dds *dds = policy->state;

	pcm_pool_claim(&dds->idle, page);
	retire(policy, io, page);
}

static bool belongs_in_idle(const struct pcm_policy *policy, u32 page)
{
	return is_suspect(policy, page) && pcm_page_tenant(policy, page) == PCM_NONE;
}

static int dds_check(struct pcm_policy *policy, struct pcm_io *io, struct pcm_text *err)
{
	const struct dds *dds = policy->state;
	u64 idle = 0;

	for (u32 page = 0; page < policy->pool.pages; page++) {
		const struct record *record = pcm_table_peek(&dds->records, page);

		if (pcm_pool_has(&dds->idle, page) != belongs_in_idle(policy, page))
			return pcm_refuse(err, "the idle set is wrong about page %u", page);
		if (record && (record->inverted_next || record->failures > record->writes ||
			       (record->writes && !is_suspect(policy, page))))
			return pcm_refuse(err, "page %u has an impossible failure record", page);
		idle += belongs_in_idle(policy, page);
		if (pcm_killed())
			return -EINTR;
	}
	if (idle != pcm_pool_free(&dds->idle))
		return pcm_refuse(err, "the count of idle suspect pages should be %llu", idle);
	if (pcm_pages_in_state(policy, PCM_PAGE_CANDIDATE) ||
	    pcm_pages_in_state(policy, PCM_PAGE_GROUPED))
		return pcm_refuse(err, "a page is in a state that dds does not use");
	if (atomic_long_read(&policy->salvaged) != pcm_pages_in_state(policy, PCM_PAGE_SUSPECT))
		return pcm_refuse(err, "the capacity does not count each suspect page once");
	return 0;
}

static void stream_record(struct pcm_stream *stream, u32 page, void *entry, void *context)
{
	const struct dds *dds = context;
	struct record *record = entry;

	pcm_stream_u32(stream, &record->writes, dds->window - 1);
	pcm_stream_u32(stream, &record->failures, dds->tolerated);
}

static void stream_origin(struct pcm_stream *stream, u32 slot, void *entry, void *context)
{
	const struct dds *dds = context;
	u32 *origin = entry, page = ~*origin;

	pcm_stream_index(stream, &page, dds->idle.pages);
	*origin = ~page;
}

static void dds_stream(struct pcm_policy *policy, struct pcm_stream *stream)
{
	struct dds *dds = policy->state;
	struct pcm_frame *frame;
	u32 page;

	pcm_stream_u32(stream, &dds->idle.spares.cursor, dds->idle.pages - 1);
	pcm_stream_table(stream, &dds->records, stream_record, dds);
	pcm_stream_table(stream, &dds->origins, stream_origin, dds);
	if (!stream->loading)
		return;
	atomic_long_set(&policy->salvaged, pcm_pages_in_state(policy, PCM_PAGE_SUSPECT));
	pcm_table_for_each(&policy->frames, page, frame)
		if (belongs_in_idle(policy, page))
			pcm_pool_put(&dds->idle, page);
}

/* A window's writes and failures, and the page that a slot would return to. */
static void dds_storage(const struct pcm_policy *policy, struct pcm_storage *storage)
{
	const struct dds *dds = policy->state;

	storage->controller.per_page += fls64(dds->window) + fls64(dds->tolerated);
	if (dds->mode != EXCHANGE)
		storage->controller.per_page += PCM_PAGE_NUMBER_BITS;
}

static const struct pcm_param dds_options[] = {
	{
		.key = "threshold",
		.help = "A page is retired when more than this share of a window's writes fail",
		.preset = "10%",
		.type = &pcm_type_fraction,
		.offset = offsetof(struct dds, threshold),
		.max = PCM_ONE / 10 * 9,
	},
	{
		.key = "window",
		.help = "Writes over which a page is judged; auto is endurance / 32, from 20 to 4096",
		.preset = "auto",
		.type = &pcm_type_count,
		.offset = offsetof(struct dds, window),
		.min = 2,
		.max = 65536,
		.words = PCM_WORDS("auto"),
	},
	{},
};

const struct pcm_policy_ops pcm_policy_dds = {
	.kind = {
		.name = "dds",
		.summary = "Data-dependent sparing: keeps using a page that fails only for some data",
		.guarantee = "No acknowledged write is lost",
		.arg = {
			.key = "MODE",
			.help = "Whether a slot returns to its failed page, or leaves it as a spare",
			.preset = "temp",
			.type = &pcm_type_word,
			.offset = offsetof(struct dds, mode),
			.words = PCM_WORDS("temp", "exchange"),
		},
		.options = dds_options,
		.state_size = sizeof(struct dds),
		.multilevel = &pcm_policy_dds.kind,
		.examples = PCM_WORDS("retire=dds:temp", "retire=dds:exchange"),
	},
	.init = dds_init,
	.exit = dds_exit,
	.read = pcm_sparing_read,
	.write = dds_write,
	.release = dds_release,
	.has_room = dds_has_room,
	.check = dds_check,
	.stream = dds_stream,
	.loss_chance = dds_loss_chance,
	.give_up = dds_give_up,
	.storage = dds_storage,
	.only_spares = true,
};
