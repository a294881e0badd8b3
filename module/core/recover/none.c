// SPDX-License-Identifier: GPL-2.0
#include "core/recover/forecast.h"

static int none_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	scheme->tolerance = 0;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	scheme->wears_cell_by_cell = true;
	return 0;
}

static int none_read(const struct pcm_line *line, u64 *pattern)
{
	return 0;
}

static int none_write(const struct pcm_line *line, const u64 *pattern)
{
	return pcm_line_program(line, pattern) ? 0 : -EIO;
}

static void none_forecast(struct pcm_forecast *forecast)
{
	forecast->failure = PCM_CERTAIN -
			    pcm_chance_of_matches(forecast->line->scheme->levels, forecast->faults);
}

const struct pcm_scheme_ops pcm_scheme_none = {
	.kind = {
		.name = "none",
		.summary = "Write and verify, with no correction",
		.guarantee = "0 faults per line",
		.multilevel = &pcm_scheme_none.kind,
		.examples = PCM_WORDS("scheme=none"),
	},
	.init = none_init,
	.read = none_read,
	.write = none_write,
	.forecast = none_forecast,
};
