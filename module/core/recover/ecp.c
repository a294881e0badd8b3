// SPDX-License-Identifier: GPL-2.0
/* Error-correcting pointers: a line's metadata is one table of them. */
#include "core/recover/coop.h"
#include "core/recover/ecp.h"
#include "core/recover/ecp_table.h"
#include "core/recover/multilevel.h"
#include "core/recover/rotate.h"

struct ecp {
	u64 entries, coop, rotate;
	struct pcm_ecp_table table;
	size_t buffers;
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

static void ecp_forecast(struct pcm_forecast *forecast)
{
	const struct ecp *ecp = forecast->line->scheme->state;

	pcm_ecp_forecast(&ecp->table, forecast, pcm_scratch(forecast->line->io, ecp->buffers));
}

static int ecp_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct ecp *ecp = scheme->state;

	if (ecp->coop && ecp->rotate)
		return pcm_refuse(err, "coop and rotate conflict: a turn would move lent entries");
	if (ecp->coop)
		return pcm_ecp_coop_init(scheme, ecp->entries, ecp->coop, err);
	if (ecp->rotate)
		return pcm_ecp_rotate_init(scheme, ecp->entries, ecp->rotate);

	ecp->buffers = pcm_scratch_reserve(scheme->env, scheme->words * sizeof(u64));
	scheme->meta_bits = pcm_ecp_table_init(&ecp->table, ecp->entries, scheme->bits);
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	return 0;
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
	.forecast = ecp_forecast,
};
