// SPDX-License-Identifier: GPL-2.0
/*
 * ECP with metadata sharing (Khavari Tavana et al., DATE 2017, section IV-B).
 *
 * A private line keeps a plain table, followed by its state cells. Any other line gives
 * up its last entry and full bit for a link and a count. A helper counts the entries
 * that it uses itself, and lends the rest. A co-op line uses all its own, and counts
 * those that it borrows, in the order of the ring. Later entries outrank earlier ones.
 *
 * Whatever moves borrowed entries also frees them. Writes then find the faults again.
 */
#include "core/recover/coop.h"
#include "core/recover/forecast.h"
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/pointers/ecp_variants.h"

#define COUNT_BITS 5
#define MAX_COUNT 31U

struct ecp_coop {
	struct pcm_coop coop;
	struct pcm_ecp_table table;
	u32 count_at;
	size_t buffers;
};

/* The entries that correct one line which is not private. */
struct claim {
	u32 used, room; /* the line's count, and how high that could go */
	u32 holders;
	struct {
		u32 line, entries;
	} held[PCM_COOP_MAX_MEMBERS];
};

static u32 count_of(const struct pcm_line *line)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	return pcm_field(meta, ecp->count_at, COUNT_BITS);
}

static void set_count(const struct pcm_line *line, u32 count)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	pcm_field_assign(meta, ecp->count_at, COUNT_BITS, count);
	pcm_line_program_meta(line, meta);
}

static enum pcm_coop_role role_of(const struct pcm_line *line)
{
	const struct ecp_coop *ecp = line->scheme->state;

	return pcm_coop_role(&ecp->coop, line);
}

static void hold(struct claim *claim, u32 line, u32 first, u32 count)
{
	if (!count)
		return;
	claim->held[claim->holders].line = line;
	claim->held[claim->holders++].entries = pcm_mask(count) << first;
}

static void find_claim(const struct pcm_line *line, const struct pcm_coop_group *group,
		       struct claim *claim)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u32 entries = ecp->table.last, count = count_of(line);

	claim->holders = 0;
	if (role_of(line) != PCM_COOP_CO_OP) {
		claim->used = min(count, entries);
		claim->room = entries;
		hold(claim, line->index, 0, claim->used);
		return;
	}
	claim->used = 0;
	claim->room = 0;
	hold(claim, line->index, 0, entries);
	for (u32 i = 1; i < group->count; i++) {
		const struct pcm_line helper = pcm_sibling(line, group->line[i]);
		u32 own = min(count_of(&helper), entries);
		u32 lent = min(count - claim->used, entries - own);

		hold(claim, helper.index, own, lent);
		claim->used += lent;
		claim->room = min(claim->room + entries - own, MAX_COUNT);
	}
}

/* Corrects @cells, after bringing the replacement cells up to @pattern if that is given. */
static void apply(const struct pcm_line *line, const struct claim *claim, const u64 *pattern,
		  u64 *cells)
{
	const struct ecp_coop *ecp = line->scheme->state;
	const struct pcm_ecp_table *table = &ecp->table;
	u64 meta[PCM_ECP_MAX_WORDS];

	for (u32 i = 0; i < claim->holders; i++) {
		const struct pcm_line holder = pcm_sibling(line, claim->held[i].line);
		u64 entries = claim->held[i].entries;

		pcm_line_read_meta(&holder, meta);
		if (pattern) {
			pcm_ecp_set_replacements(table, meta, entries, pcm_ecp_all(table), pattern);
			pcm_line_store_meta(&holder, meta);
		}
		pcm_ecp_correct(table, meta, entries, pcm_ecp_all(table), cells);
	}
}

static int ecp_coop_read(const struct pcm_line *line, u64 *pattern)
{
	const struct ecp_coop *ecp = line->scheme->state;
	struct pcm_coop_group group;
	struct claim claim;

	if (role_of(line) == PCM_COOP_PRIVATE) {
		pcm_ecp_read(&ecp->table, line, pattern);
		return 0;
	}
	pcm_coop_group(&ecp->coop, line, &group);
	find_claim(line, &group, &claim);
	apply(line, &claim, NULL, pattern);
	return 0;
}

/* A stuck cell rules out some counts; a higher one will do. */
static bool extend(const struct pcm_line *line, const struct pcm_coop_group *group,
		   struct claim *claim)
{
	u32 used = claim->used;

	for (u32 count = used + 1; count <= claim->room; count++) {
		set_count(line, count);
		find_claim(line, group, claim);
		if (claim->used > used)
			return true;
	}
	return false;
}

static void point_last_entry(const struct pcm_line *line, const struct claim *claim, u32 cell)
{
	const struct pcm_line holder = pcm_sibling(line, claim->held[claim->holders - 1].line);
	const struct ecp_coop *ecp = line->scheme->state;
	u32 entry = ilog2(claim->held[claim->holders - 1].entries);
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(&holder, meta);
	pcm_ecp_set_pointer(&ecp->table, meta, entry, cell);
	pcm_line_program_meta(&holder, meta);
}

static int store_member(const struct pcm_line *line, const struct pcm_coop_group *group,
			const u64 *patterns)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp_coop *ecp = scheme->state;
	const u64 *pattern = patterns + line->index * scheme->words;
	u64 *cells = pcm_scratch(line->io, ecp->buffers);
	struct claim claim;

	pcm_line_program(line, pattern);
	find_claim(line, group, &claim);
	for (;;) {
		u32 cell;

		pcm_line_read(line, cells);
		apply(line, &claim, pattern, cells);
		cell = pcm_first_difference(cells, pattern, scheme->words);
		if (cell == PCM_NONE)
			return 0;
		if (!extend(line, group, &claim))
			return claim.room == MAX_COUNT ? -EIO : -ENOSPC;
		point_last_entry(line, &claim, cell);
	}
}

static int ecp_coop_store(const struct pcm_line *line, const struct pcm_coop_group *group,
			  const u64 *patterns)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp_coop *ecp = scheme->state;

	if (role_of(line) == PCM_COOP_PRIVATE)
		return pcm_ecp_write(&ecp->table, line, patterns + line->index * scheme->words,
				     pcm_scratch(line->io, ecp->buffers)) ?
			       -ENOSPC :
			       0;

	/* Helpers go first, as they take back the entries that they need. */
	for (u32 i = 1; i < group->count; i++) {
		const struct pcm_line helper = pcm_sibling(line, group->line[i]);
		u32 own = count_of(&helper);

		if (store_member(&helper, group, patterns))
			return i;
		if (count_of(&helper) != own)
			set_count(line, 0);
	}
	return store_member(line, group, patterns);
}

/* The entries from 0 up that the line keeps for itself, of those that it could lend. */
static u32 own_entries(const struct pcm_line *line, const u64 *meta)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 active;

	switch (role_of(line)) {
	case PCM_COOP_PRIVATE:
		active = pcm_ecp_active(&ecp->table, meta);
		return active ? min_t(u32, ilog2(active) + 1, ecp->table.last) : 0;
	case PCM_COOP_CO_OP:
		return ecp->table.last;
	default:
		return min_t(u32, pcm_field(meta, ecp->count_at, COUNT_BITS), ecp->table.last);
	}
}

static u32 ecp_coop_burden(const struct pcm_line *line)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];
	u32 own;

	pcm_line_read_meta(line, meta);
	own = own_entries(line, meta);
	return own < ecp->table.last ? own : PCM_NONE;
}

static void ecp_coop_recast(const struct pcm_line *line, u64 *meta, enum pcm_coop_role role)
{
	const struct ecp_coop *ecp = line->scheme->state;
	const struct pcm_ecp_table *table = &ecp->table;
	u32 own = own_entries(line, meta);
	u64 marks = table->counted ? own : pcm_mask(own);

	pcm_field_assign(meta, pcm_ecp_marks(table), table->entry_bits + 1,
			 role == PCM_COOP_PRIVATE ? marks : 0);
	if (role == PCM_COOP_SHARED || role == PCM_COOP_SHARED_PLUS)
		pcm_field_assign(meta, ecp->count_at, COUNT_BITS, own);
}

static int ecp_coop_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct ecp_coop *ecp = line->scheme->state;

	return pcm_coop_write(&ecp->coop, line, pattern);
}

/* Adds to @worn the replacement cells that @line holds for @claim. */
static void mark_held(const struct pcm_line *line, const struct claim *claim, u64 *worn)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	for (u32 i = 0; i < claim->holders; i++)
		if (claim->held[i].line == line->index)
			pcm_ecp_mark_replacements(&ecp->table, meta, claim->held[i].entries,
						  pcm_ecp_all(&ecp->table), worn);
}

static void cover(const struct pcm_line *line, const struct claim *claim, u64 *exposed)
{
	const struct ecp_coop *ecp = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS], stuck_meta[PCM_ECP_MAX_WORDS];

	for (u32 i = 0; i < claim->holders; i++) {
		const struct pcm_line holder = pcm_sibling(line, claim->held[i].line);

		pcm_line_read_meta(&holder, meta);
		pcm_line_faults(&holder, PCM_PART_META, stuck_meta);
		pcm_ecp_cover(&ecp->table, meta, claim->held[i].entries, pcm_ecp_all(&ecp->table),
			      stuck_meta, exposed);
	}
}

/* Returns whether one more helper would give the line more entries. */
static bool forecast_member(struct pcm_forecast *forecast, const struct pcm_coop_group *group,
			    u64 *exposed)
{
	const struct pcm_line *line = forecast->line, head = pcm_sibling(line, group->line[0]);
	u64 *worn = pcm_forecast_load(forecast, PCM_PART_META, forecast->rate);
	bool is_helper = line->index != head.index;
	struct claim claim;

	if (is_helper) {
		find_claim(&head, group, &claim);
		mark_held(line, &claim, worn);
	}
	find_claim(line, group, &claim);
	mark_held(line, &claim, worn);
	pcm_words_copy(exposed, forecast->stuck, line->scheme->words);
	cover(line, &claim, exposed);
	pcm_ecp_forecast_exposed(forecast, exposed, is_helper || claim.used < claim.room);
	forecast->partners = pcm_coop_members(group) & ~BIT_ULL(line->index);
	return claim.room < MAX_COUNT;
}

static void ecp_coop_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct ecp_coop *ecp = line->scheme->state;
	u64 *exposed = pcm_scratch(line->io, ecp->buffers);
	struct pcm_coop_group group;

	pcm_coop_group(&ecp->coop, line, &group);
	if (role_of(line) == PCM_COOP_PRIVATE)
		pcm_ecp_forecast(&ecp->table, forecast, exposed);
	else if (!forecast_member(forecast, &group, exposed))
		return;
	if (forecast->failure && !forecast->unsettled)
		forecast->unsettled = pcm_coop_has_candidate(&ecp->coop, line, &group);
}

static const struct pcm_coop_ops sharing_ops = {
	.store = ecp_coop_store,
	.burden = ecp_coop_burden,
	.recast = ecp_coop_recast,
};

static const struct pcm_scheme_ops ecp_coop_ops = {
	.read = ecp_coop_read,
	.write = ecp_coop_write,
	.forecast = ecp_coop_forecast,
};

int pcm_ecp_coop_init(struct pcm_scheme *scheme, u32 entries, u64 level, struct pcm_text *err)
{
	struct ecp_coop *ecp;
	u32 table_bits;

	if (entries < 2 || entries > MAX_COUNT)
		return pcm_refuse(err, "coop needs 2 to %u entries: one holds the link and a count",
				  MAX_COUNT);
	ecp = pcm_env_alloc(scheme->env, sizeof(*ecp));
	if (!ecp)
		return -ENOMEM;
	table_bits = pcm_ecp_table_init(&ecp->table, entries, scheme->bits);
	ecp->count_at = table_bits - COUNT_BITS;
	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	ecp->coop = (struct pcm_coop){
		.level = level,
		.ops = &sharing_ops,
		.state_at = table_bits,
		.link_at = pcm_ecp_marks(&ecp->table),
		.max_members = PCM_COOP_MAX_MEMBERS,
		.max_tries = scheme->lines,
		.ranked = true,
	};

	scheme->ops = &ecp_coop_ops;
	scheme->state = ecp;
	scheme->meta_bits = table_bits + PCM_COOP_STATE_BITS;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	return pcm_coop_init(&ecp->coop, scheme, err);
}
