// SPDX-License-Identifier: GPL-2.0
/*
 * Wilkerson's bit-fix, as adapted to PCM by Schechter et al. (ISCA 2010, section 5.1).
 *
 * Cells go in pairs. An entry names a pair to skip; the pattern shifts up past it, and
 * its last pairs end up in the entries' patches. An entry is a patch, a pointer and a
 * Hamming code over both. As in ECP, the last entry's cells mark the active entries
 * until a full bit is set.
 */
#include "core/recover/forecast.h"

#define PAIR 2
/* The shortest entry has room to mark eleven others. */
#define MAX_ENTRIES 12
#define MAX_META_WORDS pcm_words(MAX_ENTRIES * 24 + 1)

struct wilkerson {
	u64 entries;
	u32 field_bits; /* patch and pointer */
	u32 entry_bits;
	size_t buffers;
};

/* A line's metadata, decoded. */
struct fixes {
	u64 meta[MAX_META_WORDS];
	u32 field[MAX_ENTRIES];
	u32 serving; /* the active entries, less those that repeat a pointer */
	u32 count;
	u32 skipped[MAX_ENTRIES]; /* first cells of the pairs, rising */
};

static u32 full_bit(const struct wilkerson *fix)
{
	return fix->entries * fix->entry_bits;
}

/* Columns count up, past the powers of two. The patch has 3 and 5, so it wears three checks. */
static u32 checks_of(u32 field)
{
	u32 checks = 0;

	for (u32 column = 3; field; field >>= 1) {
		checks ^= field & 1 ? column : 0;
		column += is_power_of_2(column + 1) ? 2 : 1;
	}
	return checks;
}

static u32 encode_entry(const struct wilkerson *fix, u32 field)
{
	return field | checks_of(field) << fix->field_bits;
}

/* Returns PCM_NONE if it cannot be corrected. */
static u32 decode_entry(const struct wilkerson *fix, u32 cells)
{
	u32 field = cells & pcm_mask(fix->field_bits);
	u32 syndrome = checks_of(field) ^ cells >> fix->field_bits, bit;

	if (!(syndrome & (syndrome - 1)))
		return field;
	bit = syndrome - ilog2(syndrome) - 2;
	return bit < fix->field_bits ? field ^ 1U << bit : PCM_NONE;
}

static u32 entry_cells(const struct wilkerson *fix, const u64 *meta, u32 entry)
{
	return pcm_field(meta, entry * fix->entry_bits, fix->entry_bits);
}

static void set_entry(const struct wilkerson *fix, u64 *meta, u32 entry, u32 field)
{
	pcm_field_assign(meta, entry * fix->entry_bits, fix->entry_bits, encode_entry(fix, field));
}

static u32 active_entries(const struct wilkerson *fix, const u64 *meta)
{
	if (pcm_bit(meta, full_bit(fix)))
		return pcm_mask(fix->entries);
	return entry_cells(fix, meta, fix->entries - 1) & pcm_mask(fix->entries - 1);
}

static bool is_skipped(const struct fixes *fixes, u32 cell)
{
	for (u32 i = 0; i < fixes->count; i++)
		if (cell - fixes->skipped[i] < PAIR)
			return true;
	return false;
}

static int load(const struct pcm_line *line, struct fixes *fixes)
{
	const struct wilkerson *fix = line->scheme->state;
	u32 entry;
	int ret = 0;

	pcm_line_read_meta(line, fixes->meta);
	fixes->serving = 0;
	fixes->count = 0;
	pcm_for_each_bit(entry, active_entries(fix, fixes->meta)) {
		u32 field = decode_entry(fix, entry_cells(fix, fixes->meta, entry));
		u32 cell = (field >> PAIR) * PAIR, at;

		if (field == PCM_NONE)
			ret = -EIO;
		if (cell >= line->scheme->bits || is_skipped(fixes, cell))
			continue;
		fixes->field[entry] = field;
		fixes->serving |= BIT(entry);
		for (at = fixes->count++; at && fixes->skipped[at - 1] > cell; at--)
			fixes->skipped[at] = fixes->skipped[at - 1];
		fixes->skipped[at] = cell;
	}
	return ret;
}

/* The end of the cells in use that follow skipped pair @i. */
static u32 run_end(const struct pcm_line *line, const struct fixes *fixes, u32 i)
{
	return i + 1 < fixes->count ? fixes->skipped[i + 1] : line->scheme->bits;
}

static int wilkerson_read(const struct pcm_line *line, u64 *pattern)
{
	struct fixes fixes;
	int ret = load(line, &fixes);
	u32 entry, patch = line->scheme->bits - fixes.count * PAIR;

	for (u32 i = 0; i < fixes.count; i++) {
		u32 from = fixes.skipped[i] + PAIR;

		pcm_bits_copy(pattern, from - (i + 1) * PAIR, pattern, from,
			      run_end(line, &fixes, i) - from);
	}
	pcm_for_each_bit(entry, fixes.serving) {
		pcm_field_assign(pattern, patch, PAIR, fixes.field[entry]);
		patch += PAIR;
	}
	return ret;
}

/* Leaves in @cells what the line's cells were meant to hold. */
static void program(const struct pcm_line *line, struct fixes *fixes, const u64 *pattern,
		    u64 *cells)
{
	const struct wilkerson *fix = line->scheme->state;
	u32 entry, patch = line->scheme->bits - fixes->count * PAIR;

	/* A skipped pair is still written, with what has moved past it. */
	pcm_words_copy(cells, pattern, line->scheme->words);
	for (u32 i = 0; i < fixes->count; i++) {
		u32 to = fixes->skipped[i] + PAIR;
		u32 end = min(run_end(line, fixes, i) + PAIR, line->scheme->bits);

		pcm_bits_copy(cells, to, pattern, to - (i + 1) * PAIR, end - to);
	}
	pcm_for_each_bit(entry, fixes->serving) {
		set_entry(fix, fixes->meta, entry,
			  (fixes->field[entry] & ~pcm_mask(PAIR)) |
				  pcm_field(pattern, patch, PAIR));
		patch += PAIR;
	}
	pcm_line_program(line, cells);
	pcm_line_program_meta(line, fixes->meta);
}

static void clear_skipped(const struct fixes *fixes, u64 *mask)
{
	for (u32 i = 0; i < fixes->count; i++)
		pcm_field_assign(mask, fixes->skipped[i], PAIR, 0);
}

static void allocate(const struct pcm_line *line, u64 *meta, u32 entry, u32 cell)
{
	const struct wilkerson *fix = line->scheme->state;
	u32 last = fix->entries - 1;

	if (!(active_entries(fix, meta) & BIT(entry))) {
		pcm_bit_assign(meta, entry == last ? full_bit(fix) : last * fix->entry_bits + entry,
			       true);
		pcm_line_store_meta(line, meta);
	}
	if (active_entries(fix, meta) & BIT(entry)) {
		set_entry(fix, meta, entry, cell / PAIR << PAIR);
		pcm_line_program_meta(line, meta);
	}
}

static int wilkerson_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct wilkerson *fix = scheme->state;
	u64 *meant = pcm_scratch(line->io, fix->buffers), *stored = meant + scheme->words;
	struct fixes fixes;

	/* The full bit also activates entries whose own mark is stuck, so each gets two turns. */
	for (u64 untried = pcm_mask(fix->entries) * (1 + BIT_ULL(32));;) {
		u32 cell, turn;

		load(line, &fixes);
		program(line, &fixes, pattern, meant);
		if (!pcm_line_decode(line, stored) &&
		    pcm_words_equal(stored, pattern, scheme->words))
			return 0;

		pcm_line_read(line, stored);
		clear_skipped(&fixes, stored);
		clear_skipped(&fixes, meant);
		cell = pcm_first_difference(stored, meant, scheme->words);
		untried &= ~(fixes.serving * (1 + BIT_ULL(32)));
		if (cell == PCM_NONE || !untried)
			return -EIO;
		turn = __ffs64(untried);
		untried &= ~BIT_ULL(turn);
		allocate(line, fixes.meta, turn % 32, cell);
	}
}

/* The chance that a new patch leaves two of the entry's cells wrong. */
static u64 entry_failure(const struct wilkerson *fix, const struct fixes *fixes, u32 entry,
			 u32 stuck)
{
	u32 held = entry_cells(fix, fixes->meta, entry), failures = 0;

	for (u32 change = 0; change < BIT(PAIR); change++) {
		u32 meant = encode_entry(fix, fixes->field[entry] ^ change);

		failures += hweight64((u64)(meant ^ held) & stuck) > 1;
	}
	return pcm_chance(failures, BIT(PAIR));
}

static void wilkerson_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct wilkerson *fix = line->scheme->state;
	u64 *exposed = pcm_scratch(line->io, fix->buffers), stuck_meta[MAX_META_WORDS];
	u64 *worn = pcm_forecast_load(forecast, PCM_PART_META, forecast->rate);
	struct fixes fixes;
	u32 entry, faults;

	load(line, &fixes);
	pcm_words_copy(exposed, forecast->stuck, line->scheme->words);
	clear_skipped(&fixes, exposed);
	faults = pcm_words_weight(exposed, line->scheme->words);
	forecast->failure = PCM_CERTAIN - pcm_chance_of_heads(faults);
	forecast->unsettled = faults && fixes.count < fix->entries;

	pcm_line_faults(line, PCM_PART_META, stuck_meta);
	pcm_for_each_bit(entry, fixes.serving) {
		u64 failure = entry_failure(fix, &fixes, entry,
					    entry_cells(fix, stuck_meta, entry));

		forecast->failure = pcm_chance_either(forecast->failure, failure);
		pcm_field_assign(worn, entry * fix->entry_bits, fix->entry_bits,
				 encode_entry(fix, 1) | encode_entry(fix, 2));
	}
}

static int wilkerson_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct wilkerson *fix = scheme->state;
	u32 checks = 1;

	if (scheme->bits % PAIR)
		return pcm_refuse(err, "it pairs cells, and the encoder's flags make an odd %u",
				  scheme->bits);
	fix->field_bits = PAIR + order_base_2(scheme->bits / PAIR);
	while (BIT(checks) <= fix->field_bits + checks)
		checks++;
	fix->entry_bits = fix->field_bits + checks;
	fix->buffers = pcm_scratch_reserve(scheme->env, 2 * scheme->words * sizeof(u64));

	scheme->meta_bits = full_bit(fix) + 1;
	scheme->tolerance = fix->entries;
	scheme->tolerates_meta_faults = true;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	return 0;
}

const struct pcm_scheme_ops pcm_scheme_wilkerson = {
	.kind = {
		.name = "wilkerson",
		.summary = "Bit-fix: N entries each shift the line past one failed pair of cells",
		.guarantee = "N faults per line",
		.arg = {
			.key = "N",
			.help = "Entries per line",
			.type = &pcm_type_count,
			.offset = offsetof(struct wilkerson, entries),
			.min = 1,
			.max = MAX_ENTRIES,
		},
		.state_size = sizeof(struct wilkerson),
		.examples = PCM_WORDS("scheme=wilkerson:4"),
	},
	.init = wilkerson_init,
	.read = wilkerson_read,
	.write = wilkerson_write,
	.forecast = wilkerson_forecast,
};
