// SPDX-License-Identifier: GPL-2.0
/*
 * Error-correcting pointers in multi-level cells.
 *
 * An entry is a replacement cell, then a pointer with one digit in each cell. The pointer
 * is one more than the cell that it names, and zero while the entry is unused. Where two
 * entries name the same cell the higher wins. A pointer with a stuck digit names some
 * other cell, which wastes the entry but does no harm.
 */
#include "core/recover/forecast.h"
#include "core/recover/multilevel.h"
#include "core/recover/pointers/ecp_table.h"

/* Ten digits and a replacement. */
#define MAX_META_WORDS pcm_words(PCM_ECP_MAX_ENTRIES * 22)

struct ecp {
	u64 entries;
	u32 entry_bits;
	size_t buffers;
};

static u32 replacement_bit(const struct ecp *ecp, u32 entry)
{
	return entry * ecp->entry_bits;
}

static u32 digits_of(const struct ecp *ecp, const u64 *meta, u32 entry)
{
	return pcm_field(meta, replacement_bit(ecp, entry) + 2, ecp->entry_bits - 2);
}

/* The bit of the pattern at which the entry's cell starts, or PCM_NONE. */
static u32 target(const struct pcm_scheme *scheme, const u64 *meta, u32 entry)
{
	u32 digits = digits_of(scheme->state, meta, entry), bit = -2;

	for (u32 weight = 2; digits; digits >>= 2, weight *= scheme->levels)
		bit += (digits & 3) * weight;
	if (bit >= scheme->bits || !(pcm_pattern_cells(scheme, bit / 64) & BIT_ULL(bit % 64)))
		return PCM_NONE;
	return bit;
}

static void point(const struct pcm_scheme *scheme, u64 *meta, u32 entry, u32 bit)
{
	u32 at = replacement_bit(scheme->state, entry) + 2;

	for (u32 pointer = bit / 2 + 1; pointer; pointer /= scheme->levels, at += 2)
		pcm_field_assign(meta, at, 2, pointer % scheme->levels);
}

static void correct(const struct pcm_scheme *scheme, const u64 *meta, u64 *cells)
{
	const struct ecp *ecp = scheme->state;

	for (u32 entry = 0; entry < ecp->entries; entry++) {
		u32 bit = target(scheme, meta, entry);

		if (bit != PCM_NONE)
			pcm_field_assign(cells, bit, 2,
					 pcm_field(meta, replacement_bit(ecp, entry), 2));
	}
}

static int ecp_read(const struct pcm_line *line, u64 *pattern)
{
	u64 meta[MAX_META_WORDS];

	pcm_line_read_meta(line, meta);
	correct(line->scheme, meta, pattern);
	return 0;
}

static void store_replacements(const struct pcm_line *line, u64 *meta, const u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;

	for (u32 entry = 0; entry < ecp->entries; entry++) {
		u32 bit = target(line->scheme, meta, entry);

		if (bit != PCM_NONE)
			pcm_field_assign(meta, replacement_bit(ecp, entry), 2,
					 pcm_field(pattern, bit, 2));
	}
	pcm_line_store_meta(line, meta);
}

/* The unused entries that outrank any that name the cell at @bit. */
static u64 usable_entries(const struct pcm_scheme *scheme, const u64 *meta, u32 bit)
{
	const struct ecp *ecp = scheme->state;
	u64 usable = 0;

	for (u32 entry = 0; entry < ecp->entries; entry++)
		if (!digits_of(ecp, meta, entry))
			usable |= BIT_ULL(entry);
		else if (target(scheme, meta, entry) == bit)
			usable = 0;
	return usable;
}

static int ecp_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp *ecp = scheme->state;
	u64 *cells = pcm_scratch(line->io, ecp->buffers);
	u64 meta[MAX_META_WORDS], tried = 0;
	bool verified = pcm_line_program(line, pattern);

	pcm_line_read_meta(line, meta);
	if (verified && pcm_words_zero(meta, scheme->meta.words))
		return 0;
	for (;;) {
		u64 usable;
		u32 bit;

		store_replacements(line, meta, pattern);
		pcm_line_read(line, cells);
		correct(scheme, meta, cells);
		bit = pcm_first_difference(cells, pattern, scheme->words);
		if (bit == PCM_NONE)
			return 0;

		usable = usable_entries(scheme, meta, bit & ~1) & ~tried;
		if (!usable)
			return -EIO;
		point(scheme, meta, __ffs64(usable), bit);
		pcm_line_store_meta(line, meta);
		tried |= BIT_ULL(__ffs64(usable));
	}
}

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp *ecp = scheme->state;
	u64 *exposed = pcm_scratch(line->io, ecp->buffers), *replacements;
	u64 meta[MAX_META_WORDS], stuck_meta[MAX_META_WORDS];
	bool has_room = false;
	u32 faults;

	pcm_line_read_meta(line, meta);
	if (!forecast->faults && pcm_words_zero(meta, scheme->meta.words))
		return;

	pcm_line_faults(line, PCM_PART_META, stuck_meta);
	pcm_words_copy(exposed, forecast->stuck, scheme->words);
	replacements = pcm_forecast_load(forecast, PCM_PART_META, forecast->rate);
	for (u32 entry = 0; entry < ecp->entries; entry++) {
		u32 bit = target(scheme, meta, entry), replacement = replacement_bit(ecp, entry);

		has_room |= !digits_of(ecp, meta, entry);
		if (bit == PCM_NONE)
			continue;
		pcm_bit_assign(replacements, replacement, true);
		pcm_bit_assign(exposed, bit, pcm_bit(stuck_meta, replacement));
	}
	faults = pcm_words_weight(exposed, scheme->words);
	forecast->failure = PCM_CERTAIN - pcm_chance_of_matches(scheme->levels, faults);
	forecast->unsettled = faults && has_room;
}

static int ecp_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct ecp *ecp = scheme->state;

	ecp->entry_bits = 2;
	for (u32 highest = scheme->bits / 2; highest; highest /= scheme->levels)
		ecp->entry_bits += 2;
	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	scheme->meta_bits = ecp->entries * ecp->entry_bits;
	scheme->tolerance = ecp->entries;
	scheme->tolerates_meta_faults = true;
	scheme->blank_reads_plain = true;
	scheme->idempotent = true;
	return 0;
}

const struct pcm_scheme_ops pcm_multilevel_ecp = {
	.kind = {
		.name = "ecp",
		.arg = {
			.key = "N",
			.type = &pcm_type_count,
			.offset = offsetof(struct ecp, entries),
			.min = 1,
			.max = PCM_ECP_MAX_ENTRIES,
		},
		.state_size = sizeof(struct ecp),
	},
	.init = ecp_init,
	.read = ecp_read,
	.write = ecp_write,
	.forecast = ecp_forecast,
};
