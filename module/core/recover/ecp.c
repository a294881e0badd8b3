// SPDX-License-Identifier: GPL-2.0
/* Error-correcting pointers: a line's metadata is one table of them. */
#include "core/recover/ecp_table.h"
#include "core/recover/forecast.h"

struct ecp {
	u64 entries;
	struct pcm_ecp_table table;
	size_t buffers;
};

static int ecp_read(const struct pcm_line *line, u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;
	const struct pcm_ecp_table *table = &ecp->table;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	pcm_ecp_correct(table, meta, pcm_ecp_active(table, meta), pcm_ecp_all(table), pattern);
	return 0;
}

static int ecp_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct ecp *ecp = line->scheme->state;

	return pcm_ecp_write(&ecp->table, line, pattern, pcm_scratch(line->io, ecp->buffers));
}

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct pcm_scheme *scheme = line->scheme;
	const struct ecp *ecp = scheme->state;
	const struct pcm_ecp_table *table = &ecp->table;
	u64 meta[PCM_ECP_MAX_WORDS], stuck_meta[PCM_ECP_MAX_WORDS], active;
	u64 *exposed = pcm_scratch(line->io, ecp->buffers);
	u32 faults;

	pcm_line_read_meta(line, meta);
	active = pcm_ecp_active(table, meta);
	if (!active && !forecast->faults)
		return;

	pcm_line_faults(line, PCM_PART_META, stuck_meta);
	pcm_words_copy(exposed, forecast->stuck, scheme->words);
	pcm_ecp_cover(table, meta, active, pcm_ecp_all(table), stuck_meta, exposed);
	pcm_ecp_mark_replacements(table, meta, active, pcm_ecp_all(table),
				  pcm_forecast_load(forecast, PCM_PART_META, forecast->rate));
	faults = pcm_words_weight(exposed, scheme->words);
	forecast->failure = PCM_CERTAIN - pcm_chance_of_heads(faults);
	forecast->unsettled = faults && pcm_ecp_has_room(table, meta);
}

static int ecp_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct ecp *ecp = scheme->state;

	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	scheme->meta_bits = pcm_ecp_table_init(&ecp->table, ecp->entries, scheme->bits);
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
			.max = PCM_ECP_MAX_ENTRIES,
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
