// SPDX-License-Identifier: GPL-2.0
#include "core/recover/partition/rdis_forecast.h"
#include "core/recover/partition/rdis_plan.h"

#define MAX_SIDE 1024
#define FEW_FAULTS 8

static int rdis_read(const struct pcm_line *line, u64 *pattern)
{
	const struct rdis *rdis = line->scheme->state;
	u64 *meta = pcm_scratch(line->io, rdis->meta);

	pcm_line_read_meta(line, meta);
	rdis_invert(line, meta, pattern);
	return 0;
}

/* With sound counters, the first level is often all that the plan would come to. */
static bool encode_in_one_level(const struct pcm_line *line, const struct pcm_known *known,
				const u64 *pattern, u64 *meta, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct rdis *rdis = scheme->state;
	u32 wrong = 0, bit;
	u64 misread = 0;

	memset(meta, 0, scheme->meta.words * sizeof(u64));
	pcm_words_copy(cells, pattern, scheme->words);
	for (u32 i = 0; i < scheme->words; i++) {
		pcm_for_each_bit(bit, (known->value[i] ^ pattern[i]) & known->stuck[i]) {
			u16 counters[RDIS_MAX_DIMENSIONS];

			rdis_counters_of(rdis, i * 64 + bit, false, counters);
			for (u32 d = 0; d < rdis->shape.count; d++)
				pcm_bit_assign(meta, 2 * counters[d], true);
			wrong++;
		}
	}
	if (wrong)
		rdis_invert(line, meta, cells);
	for (u32 i = 0; wrong > 1 && i < scheme->words; i++)
		misread |= (known->value[i] ^ cells[i]) & known->stuck[i];
	return !misread;
}

static noinline bool encode_by_plan(const struct pcm_line *line, const struct pcm_known *known,
				    const u64 *pattern, u64 *meta, u64 *cells)
{
	const struct pcm_scheme *scheme = line->scheme;
	struct rdis_plan plan;

	if (!rdis_plan_init(&plan, line, known))
		return false;
	for (u32 i = 0; i < plan.faults; i++)
		plan.wrong[i] = pcm_bit(known->value, plan.cell[i]) !=
				pcm_bit(pattern, plan.cell[i]);
	memset(meta, 0, scheme->meta.words * sizeof(u64));
	if (!rdis_solve_one(&plan, meta))
		return false;
	pcm_words_copy(cells, pattern, scheme->words);
	rdis_invert(line, meta, cells);
	return true;
}

static bool encode(const struct pcm_line *line, const struct pcm_known *known, const u64 *pattern,
		   u64 *meta, u64 *cells)
{
	if (!line->scheme->line_by_line && !known->meta_faults && known->faults <= FEW_FAULTS &&
	    encode_in_one_level(line, known, pattern, meta, cells))
		return true;
	return encode_by_plan(line, known, pattern, meta, cells);
}

static int rdis_write(const struct pcm_line *line, const u64 *pattern)
{
	struct rdis *rdis = line->scheme->state;
	u64 *cells = pcm_scratch(line->io, rdis->cells), *meta = pcm_scratch(line->io, rdis->meta);
	struct pcm_known known;

	pcm_fail_cache_recall(&rdis->cache, line, &known);
	do {
		if (!encode(line, &known, pattern, meta, cells))
			return -EIO;
	} while (!pcm_fail_cache_program_meta(&rdis->cache, line, &known, meta) ||
		 !pcm_fail_cache_program(&rdis->cache, line, &known, cells));
	return 0;
}

/* An encoder's flag cells get further rows, if the grid has no room for them. */
static int fit_grid(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct rdis *rdis = scheme->state;
	u64 line = scheme->env->config.line, row = 1, cells;

	for (u32 d = 1; d < rdis->shape.count && row <= 2 * line; d++)
		row *= rdis->shape.item[d];
	cells = row * rdis->shape.item[0];
	if (cells < line)
		return pcm_refuse(err, "a grid of %llu cells is too small for line=%llu", cells,
				  line);
	if (cells > 2 * line)
		return pcm_refuse(err, "the grid is over twice the size of line=%llu", line);

	rdis->shape.item[0] = max_t(u32, rdis->shape.item[0], DIV_ROUND_UP(scheme->bits, row));
	for (u32 d = 0; d < rdis->shape.count; d++)
		rdis->first[d + 1] = rdis->first[d] + rdis->shape.item[d];
	rdis->counters = rdis->first[rdis->shape.count];
	return 0;
}

static int draw_slabs(struct pcm_scheme *scheme)
{
	struct rdis *rdis = scheme->state;
	u32 dimensions = rdis->shape.count, views = rdis->repair == RDIS_SHIFT ? 2 : 1;
	size_t slabs = rdis->counters + (views - 1) * rdis->shape.item[dimensions - 1];
	u16 counters[RDIS_MAX_DIMENSIONS];

	rdis->slabs = pcm_env_alloc(scheme->env, slabs * scheme->words * sizeof(u64));
	if (!rdis->slabs)
		return -ENOMEM;
	for (u32 shifted = 0; shifted < views; shifted++) {
		for (u32 cell = 0; cell < scheme->bits; cell++) {
			rdis_counters_of(rdis, cell, shifted, counters);
			for (u32 d = 0; d < dimensions; d++)
				pcm_bit_assign(rdis_slab(scheme, counters[d], shifted), cell, true);
		}
	}
	return 0;
}

static int rdis_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	size_t line_size = scheme->words * sizeof(u64);
	struct rdis *rdis = scheme->state;
	struct pcm_env *env = scheme->env;
	int ret;

	ret = fit_grid(scheme, err) ?: draw_slabs(scheme);
	if (ret)
		return ret;
	if (rdis->repair)
		rdis->repair_bits = rdis->repair == RDIS_SHIFT ? 1 : 1 + order_base_2(scheme->bits);
	scheme->meta_bits = rdis_repair_bit(rdis) + rdis->repair_bits;
	scheme->tolerance = 3;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = rdis->cache.entries == PCM_CACHE_IDEAL;

	rdis->cells = pcm_scratch_reserve(env, line_size);
	rdis->sets = pcm_scratch_reserve(env, 2 * line_size);
	rdis->meta = pcm_scratch_reserve(env, pcm_words(scheme->meta_bits) * sizeof(u64));
	rdis->plan = pcm_scratch_reserve(env, rdis_plan_size(scheme));
	rdis->forecast = pcm_scratch_reserve(env, rdis_forecast_size(scheme));
	return pcm_fail_cache_init(&rdis->cache, scheme, err);
}

static void rdis_exit(struct pcm_scheme *scheme)
{
	struct rdis *rdis = scheme->state;

	pcm_fail_cache_exit(&rdis->cache, scheme);
}

static const struct pcm_param rdis_options[] = {
	{
		.key = "repair",
		.help = "Break a loop of faults with a pointer to one, or by shifting the rows",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct rdis, repair),
		.words = PCM_WORDS("off", "pointer", "shift"),
	},
	{
		.key = "depth",
		.help = "Highest value of a counter",
		.preset = "3",
		.type = &pcm_type_count,
		.offset = offsetof(struct rdis, depth),
		.min = 2,
		.max = RDIS_MAX_DEPTH,
	},
	PCM_FAIL_CACHE_OPTION(struct rdis, cache, "ideal"),
	{}
};

const struct pcm_scheme_ops pcm_scheme_rdis = {
	.kind = {
		.name = "rdis",
		.summary = "Recursively defined invertible set: counters on a grid mark cells to invert",
		.guarantee = "3 faults per line",
		.arg = {
			.key = "RxC[xD...]",
			.help = "The sides of the grid",
			.type = &pcm_type_list,
			.offset = offsetof(struct rdis, shape),
			.min = 2,
			.max = MAX_SIDE,
			.separator = 'x',
			.min_items = 2,
			.max_items = RDIS_MAX_DIMENSIONS,
		},
		.options = rdis_options,
		.state_size = sizeof(struct rdis),
		.examples = PCM_WORDS("scheme=rdis:16x32", "scheme=rdis:8x8x8,repair=pointer",
				      "scheme=rdis:32x32,repair=shift line=1024"),
	},
	.init = rdis_init,
	.exit = rdis_exit,
	.read = rdis_read,
	.write = rdis_write,
	.forecast = rdis_forecast,
};
