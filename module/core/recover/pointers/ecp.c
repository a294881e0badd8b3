// SPDX-License-Identifier: GPL-2.0
/* Error-correcting pointers: a line's metadata is one table of them. */
#include "core/recover/coop.h"
#include "core/recover/multilevel.h"
#include "core/recover/pointers/ecp_table.h"
#include "core/recover/pointers/ecp_variants.h"
#include "core/recover/pointers/ecp_word.h"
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

static __always_inline bool takes_words(const struct pcm_scheme *scheme)
{
	return pcm_has_usual_layout(scheme) && !scheme->line_by_line;
}

static int ecp_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;

	if (takes_words(line->scheme) && pcm_ecp_word_write(&ecp->table, line, pattern))
		return 0;
	return pcm_ecp_write(&ecp->table, line, pattern, pcm_scratch(line->io, ecp->buffers));
}

static void ecp_read_rows(const struct pcm_line *line, u64 marked, u64 *patterns)
{
	const struct ecp *ecp = line->scheme->state;

	pcm_ecp_word_read_rows(&ecp->table, line, marked, patterns);
}

static noinline u64 update_lines(const struct pcm_line *any, u64 marked, u64 wrong,
				 const u64 *patterns)
{
	const struct pcm_scheme *scheme = any->scheme;
	const struct ecp *ecp = scheme->state;
	u32 index;

	pcm_for_each_bit(index, marked) {
		const struct pcm_line line = pcm_sibling(any, index);
		bool right = pcm_ecp_update(&ecp->table, &line, patterns + index * scheme->words,
					    pcm_scratch(any->io, ecp->buffers));

		pcm_bit_assign(&wrong, index, !right);
	}
	return wrong;
}

/* Lines that need a new entry are left to ecp_write(), which repeats the rest at no cost. */
static __hot u64 ecp_mend_rows(const struct pcm_line *any, u64 marked, u64 wrong,
			       const u64 *patterns)
{
	const struct ecp *ecp = any->scheme->state;

	if (!pcm_has_usual_layout(any->scheme))
		return update_lines(any, marked, wrong, patterns);
	return pcm_ecp_word_mend_rows(&ecp->table, any, marked, wrong, patterns,
				      pcm_scratch(any->io, ecp->row_meta));
}

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct ecp *ecp = forecast->line->scheme->state;

	if (takes_words(forecast->line->scheme) && pcm_ecp_word_forecast(&ecp->table, forecast))
		return;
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
