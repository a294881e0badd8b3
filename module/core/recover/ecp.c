// SPDX-License-Identifier: GPL-2.0
/*
 * Error-correcting pointers (Schechter et al., ISCA 2010, section 3).
 *
 * A line's metadata is N entries, each a pointer and a replacement cell, then a full
 * bit. Until the full bit is set, the last entry's cells say which other entries are
 * active: one bit each or, if they are too few for that, a count. Where two entries name
 * the same cell the higher wins, which is how a failed replacement cell is repaired.
 */
#include "core/recover/forecast.h"

#define MAX_ENTRIES 64
#define MAX_ENTRY_BITS 20
#define MAX_META_WORDS pcm_words((MAX_ENTRIES) * (MAX_ENTRY_BITS) + 1)

struct ecp {
	u64 entries;
	u32 pointer_bits;
	u32 entry_bits;
	u32 last; /* index of the last entry */
	bool counted;
	size_t buffers;
};

static u32 full_bit(const struct ecp *ecp)
{
	return ecp->entries * ecp->entry_bits;
}

static u32 replacement_bit(const struct ecp *ecp, u32 entry)
{
	return entry * ecp->entry_bits + ecp->pointer_bits;
}

static u32 pointer(const struct ecp *ecp, const u64 *meta, u32 entry)
{
	return pcm_field(meta, entry * ecp->entry_bits, ecp->pointer_bits);
}

static void set_pointer(const struct ecp *ecp, u64 *meta, u32 entry, u32 cell)
{
	pcm_field_assign(meta, entry * ecp->entry_bits, ecp->pointer_bits, cell);
}

static u64 active_entries(const struct ecp *ecp, const u64 *meta)
{
	u64 marks;

	if (pcm_bit(meta, full_bit(ecp)))
		return pcm_mask(ecp->entries);
	marks = pcm_field(meta, ecp->last * ecp->entry_bits, ecp->entry_bits);
	if (ecp->counted)
		marks = pcm_mask(marks & pcm_mask(order_base_2(ecp->entries)));
	return marks & pcm_mask(ecp->last);
}

static void correct(const struct pcm_scheme *scheme, const u64 *meta, u64 *cells)
{
	const struct ecp *ecp = scheme->state;
	u32 entry;

	pcm_for_each_bit(entry, active_entries(ecp, meta)) {
		u32 cell = pointer(ecp, meta, entry);

		if (cell < scheme->bits)
			pcm_bit_assign(cells, cell, pcm_bit(meta, replacement_bit(ecp, entry)));
	}
}

static int ecp_read(const struct pcm_line *line, u64 *pattern)
{
	u64 meta[MAX_META_WORDS];

	pcm_line_read_meta(line, meta);
	correct(line->scheme, meta, pattern);
	return 0;
}

/* Leaves what the cells really hold in @meta. */
static void store_meta(const struct pcm_line *line, u64 *meta)
{
	if (!pcm_line_program_meta(line, meta))
		pcm_line_read_meta(line, meta);
}

static void store_replacements(const struct pcm_line *line, u64 *meta, const u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;
	u32 entry;

	pcm_for_each_bit(entry, active_entries(ecp, meta)) {
		u32 cell = pointer(ecp, meta, entry);

		if (cell < line->scheme->bits)
			pcm_bit_assign(meta, replacement_bit(ecp, entry), pcm_bit(pattern, cell));
	}
	store_meta(line, meta);
}

/*
 * The entries that could take over @cell: unused ones that outrank any that name it. A
 * stuck control bit can activate an entry before its time. That one still points at cell
 * 0, and counts as unused unless cell 0 needs it.
 */
static u64 usable_entries(const struct ecp *ecp, const u64 *meta, u32 cell, bool cell_0_wrong)
{
	u64 active = active_entries(ecp, meta), used = 0, unused = pcm_mask(ecp->entries);
	u32 entry, serves_cell_0 = PCM_NONE;

	pcm_for_each_bit(entry, active) {
		u32 target = pointer(ecp, meta, entry);

		if (target == cell)
			unused &= ~pcm_mask(entry + 1);
		if (target)
			used |= BIT_ULL(entry);
		else
			serves_cell_0 = entry;
	}
	if (serves_cell_0 != PCM_NONE && cell_0_wrong)
		used |= BIT_ULL(serves_cell_0);
	return unused & ~used;
}

static bool is_active(const struct ecp *ecp, const u64 *meta, u32 entry)
{
	return active_entries(ecp, meta) & BIT_ULL(entry);
}

static void activate(const struct pcm_line *line, u64 *meta, u32 entry)
{
	const struct ecp *ecp = line->scheme->state;
	u32 marks = ecp->last * ecp->entry_bits;

	if (entry == ecp->last || !ecp->counted) {
		pcm_bit_assign(meta, entry == ecp->last ? full_bit(ecp) : marks + entry, true);
		store_meta(line, meta);
		return;
	}
	/* A stuck cell rules out some counts; a higher one will do. */
	for (u32 count = entry + 1; count <= ecp->last && !is_active(ecp, meta, entry); count++) {
		pcm_field_assign(meta, marks, order_base_2(ecp->entries), count);
		store_meta(line, meta);
	}
}

static void allocate(const struct pcm_line *line, u64 *meta, u32 entry, u32 cell)
{
	const struct ecp *ecp = line->scheme->state;

	if (!is_active(ecp, meta, entry))
		activate(line, meta, entry);
	if (is_active(ecp, meta, entry)) {
		set_pointer(ecp, meta, entry, cell);
		store_meta(line, meta);
	}
}

static int ecp_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp *ecp = scheme->state;
	u64 *cells = pcm_scratch(line->io, ecp->buffers);
	u64 meta[MAX_META_WORDS], tried = 0;

	pcm_line_program(line, pattern);
	pcm_line_read_meta(line, meta);
	for (;;) {
		bool cell_0_wrong;
		u32 cell, entry;
		u64 usable;

		store_replacements(line, meta, pattern);
		pcm_line_read(line, cells);
		cell_0_wrong = pcm_bit(cells, 0) != pcm_bit(pattern, 0);
		correct(scheme, meta, cells);
		cell = pcm_first_difference(cells, pattern, scheme->words);
		if (cell == PCM_NONE)
			return 0;

		usable = usable_entries(ecp, meta, cell, cell_0_wrong) & ~tried;
		if (!usable)
			return -EIO;
		entry = __ffs64(usable);
		allocate(line, meta, entry, cell);
		/* The full bit also activates entries whose own mark is stuck. */
		tried = (entry == ecp->last ? 0 : tried) | BIT_ULL(entry);
	}
}

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp *ecp = scheme->state;
	u64 *exposed = pcm_scratch(line->io, ecp->buffers), *replacements;
	u64 meta[MAX_META_WORDS], stuck_meta[MAX_META_WORDS], active;
	u32 entry, faults;

	pcm_line_read_meta(line, meta);
	active = active_entries(ecp, meta);
	if (!active && !forecast->faults)
		return;

	pcm_line_faults(line, PCM_PART_META, stuck_meta);
	pcm_words_copy(exposed, forecast->stuck, scheme->words);
	replacements = pcm_forecast_load(forecast, PCM_PART_META, forecast->rate);
	pcm_for_each_bit(entry, active) {
		u32 cell = pointer(ecp, meta, entry), replacement = replacement_bit(ecp, entry);

		if (cell >= scheme->bits)
			continue;
		pcm_bit_assign(replacements, replacement, true);
		pcm_bit_assign(exposed, cell, pcm_bit(stuck_meta, replacement));
	}
	faults = pcm_words_weight(exposed, scheme->words);
	forecast->failure = PCM_CERTAIN - pcm_chance_of_heads(faults);
	forecast->unsettled = faults && active != pcm_mask(ecp->entries);
}

static int ecp_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct ecp *ecp = scheme->state;

	ecp->pointer_bits = order_base_2(scheme->bits);
	ecp->entry_bits = ecp->pointer_bits + 1;
	ecp->last = ecp->entries - 1;
	ecp->counted = ecp->last > ecp->entry_bits;
	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));

	scheme->meta_bits = full_bit(ecp) + 1;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	return 0;
}

const struct pcm_scheme_ops pcm_scheme_ecp = {
	.kind = {
		.name = "ecp",
		.summary = "Error-correcting pointers: N entries each replace one failed cell",
		.guarantee = "N faults per line",
		.arg = {
			.key = "N",
			.help = "Entries per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct ecp, entries),
			.min = 1,
			.max = MAX_ENTRIES,
		},
		.state_size = sizeof(struct ecp),
		.examples = PCM_WORDS("scheme=ecp:6", "scheme=ecp:1 line=64",
				      "scheme=ecp:40 line=32768"),
	},
	.init = ecp_init,
	.read = ecp_read,
	.write = ecp_write,
	.forecast = ecp_forecast,
};
