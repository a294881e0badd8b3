// SPDX-License-Identifier: GPL-2.0
/*
 * Aegis and Aegis-rw (Fan et al., MICRO 2013, sections 2.2 and 2.4). The metadata is the
 * slope counter, then a flag for each group.
 *
 * Aegis moves to the next slope when it finds two faults in a group that it must invert.
 * Aegis-rw has a fail cache, and moves only if one reads right and the other wrong.
 */
#include "core/recover/partition/aegis_variants.h"

static const struct pcm_partition_ops flagged_groups = {
	.group_of = pcm_aegis_group_of,
	.invert = pcm_aegis_invert,
	.choose = pcm_aegis_choose,
};

static void aegis_forecast(struct pcm_forecast *forecast)
{
	struct pcm_partition_forecast pf;

	pcm_partition_forecast_init(&pf, forecast->line, forecast->stuck);
	if (forecast->faults || pf.plan.known.meta_faults)
		pcm_partition_forecast_load(&pf, forecast, pcm_aegis_forecast_slope(&pf, forecast));
}

static int aegis_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_aegis *aegis = scheme->state;
	int ret = pcm_aegis_measure(scheme, err);

	if (ret)
		return ret;
	scheme->meta_bits = aegis->groups.partition_bits + aegis->groups.count;
	if (aegis->coop.rationed && !aegis->coop.level)
		return pcm_refuse(err, "tries=page needs coop=single or coop=multi");
	if (aegis->coop.level)
		ret = pcm_aegis_add_coop(scheme, err);
	if (scheme->ops->write_rows)
		pcm_aegis_reserve_rows(scheme);
	return ret ?: pcm_aegis_start(scheme, &flagged_groups, err);
}

static const struct pcm_param aegis_options[] = {
	PCM_COOP_OPTION(offsetof(struct pcm_aegis, coop.level)),
	{
		.key = "tries",
		.help = "Whether coop's 4 or 8 tries are for each request, or for a page's whole life",
		.preset = "request",
		.type = &pcm_type_word,
		.offset = offsetof(struct pcm_aegis, coop.rationed),
		.words = PCM_WORDS("request", "page"),
	},
	PCM_AEGIS_SLOPES,
	{},
};

const struct pcm_scheme_ops pcm_scheme_aegis = {
	.kind = {
		.name = "aegis",
		.summary = "Inverts groups along the lines of a grid, at a slope that parts the faults",
		.guarantee = "F faults per line, where F(F-1)/2 < slopes",
		.arg = PCM_AEGIS_GRID,
		.options = aegis_options,
		.state_size = sizeof(struct pcm_aegis),
		.examples = PCM_WORDS("scheme=aegis:17x31", "scheme=aegis:62x67 line=4096",
				      "scheme=aegis:17x31,coop=single", "scheme=aegis:17x31,coop=multi",
				      "scheme=aegis:17x31,coop=multi,tries=page"),
	},
	.init = aegis_init,
	.exit = pcm_partition_exit,
	.read = pcm_partition_read,
	.write = pcm_partition_write,
	.read_rows = pcm_aegis_read_rows,
	.write_rows = pcm_aegis_write_rows,
	.forecast = aegis_forecast,
};

static const struct pcm_param aegis_rw_options[] = {
	PCM_AEGIS_CACHE,
	PCM_AEGIS_SLOPES,
	{},
};

const struct pcm_scheme_ops pcm_scheme_aegis_rw = {
	.kind = {
		.name = "aegis-rw",
		.summary = "Aegis with a fail cache: no retries, and faults that agree share a group",
		.guarantee = "F faults per line, where floor(F*F/4) < slopes",
		.arg = PCM_AEGIS_GRID,
		.options = aegis_rw_options,
		.state_size = sizeof(struct pcm_aegis),
		.examples = PCM_WORDS("scheme=aegis-rw:18x31"),
	},
	.init = aegis_init,
	.exit = pcm_partition_exit,
	.read = pcm_partition_read,
	.write = pcm_partition_write,
	.forecast = aegis_forecast,
};
