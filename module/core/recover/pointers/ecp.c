// SPDX-License-Identifier: GPL-2.0
/* Error-correcting pointers: a line's metadata is one table of them. */
#include "core/recover/bulk/bulk.h"
#include "core/recover/coop.h"
#include "core/recover/multilevel.h"
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/pointers/ecp_variants.h"
#include "core/recover/pointers/rotate.h"

struct ecp {
	u64 entries, coop, rotate;
	struct pcm_ecp_table table;
	size_t buffers, row_meta;
};

static int ecp_read(const struct pcm_line *line, u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;

	pcm_ecp_read(&ecp->table, line, pattern);
	return 0;
}

static int ecp_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;

	return pcm_ecp_write(&ecp->table, line, pattern, pcm_scratch(line->io, ecp->buffers));
}

/* In the usual layout a table is one word, and an entry's pointer covers exactly one row. */
#define POINTER_BITS 9
#define ENTRY_BITS (POINTER_BITS + 1)

static __always_inline u64 active_in_word(const struct pcm_ecp_table *table, u64 meta)
{
	if (meta >> table->entries * ENTRY_BITS & 1)
		return pcm_mask(table->entries);
	return meta >> table->last * ENTRY_BITS & (BIT_ULL(table->last) - 1);
}

static __always_inline void correct_row(const struct pcm_ecp_table *table, u64 meta, u64 *cells)
{
	for (u64 active = active_in_word(table, meta); active; active >>= 1, meta >>= ENTRY_BITS)
		if (active & 1)
			pcm_bit_assign(cells, meta % PCM_ROW_BITS, meta >> POINTER_BITS & 1);
}

static void ecp_read_rows(const struct pcm_line *line, u64 marked, u64 *patterns)
{
	const struct pcm_ecp_table table = ((const struct ecp *)line->scheme->state)->table;
	const u64 *meta = pcm_tile_cells(line, PCM_META_TILE);
	u32 row;

	pcm_for_each_bit(row, marked)
		correct_row(&table, meta[row], patterns + row * PCM_ROW_WORDS);
}

static __always_inline u64 with_replacements(const struct pcm_ecp_table *table, u64 meta,
					     const u64 *pattern)
{
	u64 active = active_in_word(table, meta);

	for (u32 at = 0; active; active >>= 1, at += ENTRY_BITS)
		meta ^= (active &
			 (pcm_bit(pattern, (meta >> at) % PCM_ROW_BITS) ^
			  meta >> (at + POINTER_BITS)) &
			 1)
			<< (at + POINTER_BITS);
	return meta;
}

/* Whether the entries put right all the @cells that misread. It may say no when they do. */
static __always_inline bool covers(const struct pcm_ecp_table *table, u64 meta, const u64 *cells,
				   const u64 *pattern)
{
	u64 counted = 0; /* by pointer modulo 64, so that no cell counts twice */
	u32 misread = 0;

#pragma GCC unroll 8
	for (u32 i = 0; i < PCM_ROW_WORDS; i++)
		misread += hweight64(cells[i] ^ pattern[i]);
	for (u64 active = active_in_word(table, meta); active; active >>= 1, meta >>= ENTRY_BITS)
		counted |=
			(active & (pcm_bit(cells, meta % PCM_ROW_BITS) ^ meta >> POINTER_BITS) & 1)
			<< meta % 64;
	return hweight64(counted) == misread;
}

static u64 mend_usual_rows(const struct pcm_line *line, u64 marked, u64 wrong, const u64 *patterns)
{
	const struct ecp *ecp = line->scheme->state;
	const struct pcm_ecp_table table = ecp->table;
	const u64 *cells = pcm_tile_cells(line, PCM_DATA_TILE);
	const u64 *stored = pcm_tile_cells(line, PCM_META_TILE);
	u64 *meta = pcm_scratch(line->io, ecp->row_meta), left, changed = 0;
	u32 row;

	pcm_for_each_bit(row, marked) {
		u64 old = stored[row];
		u64 new = with_replacements(&table, old, patterns + row * PCM_ROW_WORDS);

		meta[row] = new;
		changed |= (u64)(new != old) << row;
	}
	left = pcm_rows_program_meta(line, changed, meta);
	pcm_for_each_bit(row, wrong)
		left |= (u64)!covers(&table, stored[row], cells + row * PCM_ROW_WORDS,
				     patterns + row * PCM_ROW_WORDS)
			<< row;
	return left;
}

/* Lines that need a new entry are left to ecp_write(), which repeats the rest at no cost. */
static u64 ecp_mend_rows(const struct pcm_line *any, u64 marked, u64 wrong, const u64 *patterns)
{
	const struct pcm_scheme *scheme = any->scheme;
	const struct ecp *ecp = scheme->state;
	u32 index;

	if (pcm_has_usual_layout(scheme))
		return mend_usual_rows(any, marked, wrong, patterns);
	pcm_for_each_bit(index, marked) {
		const struct pcm_line line = pcm_sibling(any, index);
		bool right = pcm_ecp_update(&ecp->table, &line, patterns + index * scheme->words,
					    pcm_scratch(any->io, ecp->buffers));

		pcm_bit_assign(&wrong, index, !right);
	}
	return wrong;
}

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct ecp *ecp = forecast->line->scheme->state;

	pcm_ecp_forecast(&ecp->table, forecast, pcm_scratch(forecast->line->io, ecp->buffers));
}

static int ecp_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct ecp *ecp = scheme->state;

	scheme->tolerance = ecp->entries;
	scheme->tolerates_meta_faults = true;
	if (ecp->coop && ecp->rotate)
		return pcm_refuse(err, "coop and rotate conflict: a turn would move lent entries");
	if (ecp->coop)
		return pcm_ecp_coop_init(scheme, ecp->entries, ecp->coop, err);
	if (ecp->rotate)
		return pcm_ecp_rotate_init(scheme, ecp->entries, ecp->rotate);

	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	ecp->row_meta = pcm_scratch_reserve(scheme->env, PCM_TILE_ROWS * sizeof(u64));
	scheme->meta_bits = pcm_ecp_table_init(&ecp->table, ecp->entries, scheme->bits);
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	scheme->wears_cell_by_cell = true;
	return 0;
}

int pcm_ecp_become(struct pcm_scheme *scheme, u32 entries, struct pcm_text *err)
{
	struct ecp *ecp = pcm_env_alloc(scheme->env, sizeof(*ecp));

	if (!ecp)
		return -ENOMEM;
	ecp->entries = entries;
	scheme->state = ecp;
	scheme->ops = &pcm_scheme_ecp;
	return ecp_init(scheme, err);
}

static const struct pcm_param ecp_options[] = { PCM_COOP_OPTION(offsetof(struct ecp, coop)),
						PCM_ROTATE_OPTION(offsetof(struct ecp, rotate)),
						{} };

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
			.max = PCM_ECP_MAX_ENTRIES,
		},
		.options = ecp_options,
		.state_size = sizeof(struct ecp),
		.multilevel = &pcm_multilevel_ecp.kind,
		.examples = PCM_WORDS("scheme=ecp:6", "scheme=ecp:1 line=64",
				      "scheme=ecp:40 line=32768", "scheme=ecp:6,coop=single",
				      "scheme=ecp:6,coop=multi", "scheme=ecp:6,rotate=0.05",
				      "scheme=ecp:6 cell=3lc"),
	},
	.init = ecp_init,
	.read = ecp_read,
	.write = ecp_write,
	.read_rows = ecp_read_rows,
	.mend_rows = ecp_mend_rows,
	.forecast = ecp_forecast,
};
