// SPDX-License-Identifier: GPL-2.0
/* Sets a scheme up, and lays a page's lines out on the medium. */
#include "core/common/open_choice.h"
#include "core/recover/recover.h"

/* Returns the word after the area. */
static u32 place(struct pcm_area *area, u32 first, u32 bits, u32 lines)
{
	area->first = first;
	area->words = pcm_words(bits);
	return first + lines * area->words;
}

static void add_cells(struct pcm_scheme *scheme, const struct pcm_area *area, u32 bits, u32 lines,
		      bool mortal)
{
	for (u32 i = 0; i < lines; i++)
		pcm_medium_add_cells(scheme->medium, (area->first + i * area->words) * 64, bits,
				     mortal);
}

static int lay_out(struct pcm_scheme *scheme, u32 flag_bits)
{
	u32 line_bits = scheme->body_bits, lines = scheme->lines, end;
	bool meta_wear = scheme->env->config.meta_wear;
	int ret;

	end = place(&scheme->data, 0, line_bits, lines);
	end = place(&scheme->flags, ALIGN(end, PCM_ROW_WORDS), flag_bits, lines);
	end = place(&scheme->meta, ALIGN(end, PCM_ROW_WORDS), scheme->meta_bits, lines);
	end = place(&scheme->page_meta, end, scheme->page_meta_bits, 1);
	end = place(&scheme->marks, end, 64 * scheme->marks.words, 1);

	ret = pcm_medium_init(scheme->medium, scheme->env, scheme->pages,
			      scheme->flags.first / PCM_ROW_WORDS,
			      DIV_ROUND_UP(end, PCM_ROW_WORDS));
	if (ret)
		return ret;
	if (scheme->env->config.count == PCM_COUNT_WEAK)
		pcm_medium_count_weak(scheme->medium, scheme->env->config.weak_cells);
	add_cells(scheme, &scheme->data, line_bits, lines, true);
	add_cells(scheme, &scheme->flags, flag_bits, lines, true);
	add_cells(scheme, &scheme->meta, scheme->meta_bits, lines, meta_wear);
	add_cells(scheme, &scheme->page_meta, scheme->page_meta_bits, 1, meta_wear);
	for (u32 i = 0; i < scheme->marks.words; i++)
		pcm_medium_add_cells(scheme->medium, (scheme->marks.first + i) * 64, lines,
				     meta_wear);
	return 0;
}

/* A policy starts after the scheme, so its marks have the page laid out again. They come last. */
int pcm_scheme_add_marks(struct pcm_scheme *scheme, u32 cells)
{
	scheme->marks.words = cells;
	return scheme->medium->env ? lay_out(scheme, scheme->flag_bits) : 0;
}

static int read_as_is(const struct pcm_line *line, u64 *pattern)
{
	return 0;
}

static int add_default_read(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_scheme_ops *ops;

	if (scheme->meta_bits || scheme->page_meta_bits)
		return pcm_refuse(err, "it has metadata, but no read to decode that");
	ops = pcm_env_alloc(scheme->env, sizeof(*ops));
	if (!ops)
		return -ENOMEM;
	*ops = *scheme->ops;
	ops->read = read_as_is;
	scheme->ops = ops;
	scheme->blank_reads_plain = true;
	return 0;
}

static int configure(struct pcm_scheme *scheme, struct pcm_text *err)
{
	const struct pcm_kind *kind;
	int ret;

	ret = pcm_choice_open(&scheme->env->config.scheme, scheme->env, &kind, &scheme->state, err);
	if (ret)
		return ret;
	scheme->ops = container_of(kind, const struct pcm_scheme_ops, kind);
	if (scheme->ops->init)
		ret = scheme->ops->init(scheme, err);
	scheme->env->allocating_for = NULL;
	if (!ret && !scheme->ops->read)
		ret = add_default_read(scheme, err);
	if (ret)
		return ret;
	if (scheme->env->config.drift.guard && !scheme->corrects_drift)
		return pcm_refuse(err,
				  "it cannot see a cell that drifts; drift needs scheme=bch:T");
	if ((u64)scheme->lines * scheme->meta_bits + scheme->page_meta_bits > PCM_MAX_EXTRA_BITS)
		return pcm_refuse(err, "%u metadata bits a line is over four times line=%llu",
				  scheme->meta_bits, scheme->env->config.line);
	return 0;
}

int pcm_scheme_init(struct pcm_scheme *scheme, struct pcm_env *env, struct pcm_medium *medium,
		    u32 pages, u32 flag_bits, struct pcm_text *err)
{
	int ret;

	scheme->env = env;
	scheme->medium = medium;
	scheme->pages = pages;
	scheme->tolerance = PCM_NONE;
	scheme->lines = PCM_PAGE_BITS / env->config.line;
	scheme->levels = pcm_config_levels(&env->config);
	scheme->body_bits = pcm_config_line_cells(&env->config) * pcm_symbol_width(scheme->levels);
	scheme->flag_bits = flag_bits;
	scheme->bits = flag_bits ? ALIGN(scheme->body_bits, 64) + flag_bits : scheme->body_bits;
	scheme->words = pcm_words(scheme->bits);
	scheme->buffers = pcm_scratch_reserve(env, scheme->words * sizeof(u64));
	scheme->flag_image =
		pcm_scratch_reserve(env, scheme->lines * pcm_words(flag_bits) * sizeof(u64));

	if (env->config.drift.guard && scheme->levels == 2)
		return pcm_refuse(err,
				  "drift: two-level cells do not drift; use cell=3lc or cell=4lc");
	ret = configure(scheme, err);
	if (ret)
		return pcm_choice_blame(&env->config.scheme, ret, err);
	/* The medium's bulk write is for two-level cells. */
	scheme->blank_writes_plain &= scheme->levels == 2;
	return lay_out(scheme, flag_bits);
}

void pcm_scheme_exit(struct pcm_scheme *scheme)
{
	if (!scheme->ops)
		return;
	if (scheme->ops->exit)
		scheme->ops->exit(scheme);
	pcm_medium_exit(scheme->medium);
}

u32 pcm_scheme_overhead(const struct pcm_scheme *scheme)
{
	u32 bits = scheme->flag_bits + scheme->meta_bits + scheme->marks.words +
		   scheme->store_bits + DIV_ROUND_UP(scheme->page_meta_bits, scheme->lines);

	/* Two three-level cells take four bits here, and could hold three. */
	return scheme->levels == 3 ? DIV_ROUND_UP(3 * bits, 4) : bits;
}
