// SPDX-License-Identifier: GPL-2.0
#include "core/cells/snapshot.h"
#include "core/recover/remap/remap.h"

#define MOST_MARK_CELLS 3
#define STEPS_PER_LIFE 128

static int check_scheme(const struct pcm_scheme *scheme, struct pcm_text *err)
{
	const struct pcm_config *config = &scheme->env->config;

	if (scheme->remap)
		return pcm_refuse(err, "scheme=%s spares lines already, and a line has one mark",
				  config->scheme.text);
	if (scheme->levels > 2)
		return pcm_refuse(err, "marks and pointers need cell=slc");
	if (config->line < PCM_ROW_BITS)
		return pcm_refuse(err, "line=%llu is less than the %u bits that are spared at once",
				  config->line, PCM_ROW_BITS);
	if (scheme->couples_lines || scheme->page_meta_bits)
		return pcm_refuse(err, "under scheme=%s the lines of a page share cells, %s",
				  config->scheme.text, "so one cannot leave alone");
	return 0;
}

int pcm_remap_attach(struct pcm_scheme *scheme, const struct pcm_remap_ops *ops, void *state,
		     struct pcm_text *err)
{
	struct pcm_env *env = scheme->env;
	const struct pcm_choice *design = env->allocating_for;
	struct pcm_remap *remap;
	int ret;

	if (!ops->read || !ops->write || !ops->extend || !ops->mark_cells ||
	    ops->mark_cells > MOST_MARK_CELLS)
		return pcm_refuse(err,
				  "a remapper needs read, write, extend and 1 to %u mark_cells",
				  MOST_MARK_CELLS);
	if (check_scheme(scheme, err))
		return -EINVAL;

	/* Snapshots save all this, and the store and spares, so it is no part of a plug-in's state. */
	env->allocating_for = NULL;
	remap = pcm_env_alloc(env, sizeof(*remap));
	if (!remap)
		return -ENOMEM;
	remap->ops = ops;
	remap->state = state;
	remap->scheme = scheme;
	remap->buffers = pcm_scratch_reserve(env, 2 * scheme->words * sizeof(u64));
	remap->steps_per_life = STEPS_PER_LIFE;
	mutex_init(&remap->lock);
	scheme->remap = remap;
	ret = pcm_scheme_add_marks(scheme, ops->mark_cells);
	env->allocating_for = design;
	return ret;
}

int pcm_remap_add_store(struct pcm_remap *remap, u32 rows)
{
	struct pcm_scheme *scheme = remap->scheme;
	const struct pcm_choice *design = scheme->env->allocating_for;
	int ret;

	scheme->env->allocating_for = NULL;
	ret = pcm_medium_init(&remap->store, scheme->env,
			      scheme->pages + DIV_ROUND_UP(rows, PCM_TILE_ROWS), PCM_TILE_ROWS,
			      PCM_TILE_ROWS);
	scheme->env->allocating_for = design;
	if (ret)
		return ret;
	pcm_medium_add_cells(&remap->store, 0, PCM_PAGE_BITS, scheme->env->config.meta_wear);
	scheme->store_bits = DIV_ROUND_UP((u64)rows * PCM_ROW_BITS,
					  (u64)scheme->pages * scheme->lines);
	return 0;
}

void pcm_remap_exit(struct pcm_remap *remap)
{
	if (!remap)
		return;
	if (remap->ops->exit)
		remap->ops->exit(remap);
	pcm_spares_exit(&remap->spares);
	if (remap->store.env)
		pcm_medium_exit(&remap->store);
	mutex_destroy(&remap->lock);
}

void pcm_remap_storage(const struct pcm_remap *remap, struct pcm_storage *storage)
{
	storage->controller.in_use += (u64)remap->spares.count * PCM_PAGE_NUMBER_BITS;
	if (remap->ops->storage)
		remap->ops->storage(remap, storage);
}

void pcm_remap_stream(struct pcm_remap *remap, struct pcm_stream *stream)
{
	pcm_spares_stream(&remap->spares, stream);
	if (remap->store.env)
		pcm_medium_stream(&remap->store, stream);
	if (remap->ops->stream && !stream->error)
		remap->ops->stream(remap, stream);
}

bool pcm_line_mark(const struct pcm_line *line)
{
	const struct pcm_area *marks = &line->scheme->marks;

	if (pcm_line_is_marked(line))
		return true;
	for (u32 word = marks->first; word < marks->first + marks->words; word++) {
		u64 cells = *pcm_cells_at(line->page, word) | BIT_ULL(line->index);

		pcm_cells_program_word(line->io, line->page, word, &cells);
	}
	pcm_count(line->io, PCM_LINES_MARKED, pcm_line_is_marked(line));
	return pcm_line_is_marked(line);
}

int pcm_remap_read_lines(const struct pcm_line *any, u64 lines, u64 *patterns)
{
	struct pcm_remap *remap = any->scheme->remap;
	int ret = 0;
	u32 index;

	mutex_lock(&remap->lock);
	pcm_for_each_bit(index, lines) {
		const struct pcm_line home = pcm_sibling(any, index);

		if (remap->ops->read(remap, &home, patterns + index * any->scheme->words))
			ret = -EIO;
	}
	mutex_unlock(&remap->lock);
	return ret;
}

static int extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	int ret = remap->ops->extend(remap, home, pattern);

	pcm_count(home->io, PCM_LINE_REPAIRS, !ret);
	cond_resched();
	return ret;
}

static int store(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	int ret = 0;

	while (!ret && remap->ops->write(remap, home, pattern))
		ret = extend(remap, home, pattern);
	return ret;
}

int pcm_remap_write_lines(const struct pcm_line *any, u64 lines, const u64 *patterns)
{
	struct pcm_remap *remap = any->scheme->remap;
	int ret = 0;
	u32 index;

	mutex_lock(&remap->lock);
	pcm_for_each_bit(index, lines) {
		const struct pcm_line home = pcm_sibling(any, index);

		if (store(remap, &home, patterns + index * any->scheme->words))
			ret = -EIO;
	}
	mutex_unlock(&remap->lock);
	return ret;
}

static int mark_and_store(const struct pcm_line *home, const u64 *pattern, bool has_failed)
{
	struct pcm_remap *remap = home->scheme->remap;
	int ret;

	if (!pcm_line_mark(home))
		return -EIO;
	mutex_lock(&remap->lock);
	ret = has_failed ? extend(remap, home, pattern) : 0;
	ret = ret ?: store(remap, home, pattern);
	mutex_unlock(&remap->lock);
	return ret;
}

int pcm_remap_write(const struct pcm_line *home, const u64 *pattern)
{
	return mark_and_store(home, pattern, false);
}

int pcm_remap_extend(const struct pcm_line *home, const u64 *pattern)
{
	return mark_and_store(home, pattern, true);
}
