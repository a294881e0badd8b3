// SPDX-License-Identifier: GPL-2.0
/*
 * A line's cells are numbered through its pattern and then its metadata. The ideal cache
 * is a sparse bitmap of them all. The direct-mapped one is indexed by a cell's address on
 * the chip, modulo its size, and a slot holds that address plus one.
 */
#include "core/common/stream.h"
#include "core/recover/fail_cache.h"

#define BLOCK_WORDS 64

static u32 first_word(const struct pcm_fail_cache *cache, const struct pcm_line *line)
{
	return line->index * cache->span;
}

static u32 block_of(const struct pcm_fail_cache *cache, const struct pcm_line *line, u32 word)
{
	return line->page->index * cache->blocks + word / BLOCK_WORDS;
}

static u64 first_address(const struct pcm_fail_cache *cache, const struct pcm_line *line)
{
	return ((u64)line->page->index * line->scheme->lines + line->index) * cache->span * 64;
}

/* Adds the @cells of one word of the line, at the values that they hold. None may be known yet. */
static void know(const struct pcm_line *line, struct pcm_known *known, u32 word, u64 cells)
{
	known->stuck[word] |= cells;
	known->value[word] |= cells & pcm_line_word(line, word);
	if (word < line->scheme->words)
		known->faults += hweight64(cells);
	else
		known->meta_faults += hweight64(cells);
}

/* The page's bitmap from @word to the end of its block, or NULL if that is all zeros. */
static const u64 *ideal_run(const struct pcm_fail_cache *cache, const struct pcm_line *line,
			    u32 word)
{
	const u64 *block = pcm_table_peek(&cache->ideal, block_of(cache, line, word));

	return block ? block + word % BLOCK_WORDS : NULL;
}

static void look_up_ideal(const struct pcm_fail_cache *cache, const struct pcm_line *line,
			  struct pcm_known *known)
{
	for (u32 i = 0, word = first_word(cache, line), run; i < cache->span;
	     i += run, word += run) {
		const u64 *bits = ideal_run(cache, line, word);

		run = min(cache->span - i, BLOCK_WORDS - word % BLOCK_WORDS);
		for (u32 k = 0; bits && k < run; k++)
			if (unlikely(bits[k]))
				know(line, known, i + k, bits[k]);
	}
}

u64 pcm_ideal_cache_lines(const struct pcm_line *any)
{
	const struct pcm_fail_cache *cache = any->scheme->fail_cache;
	u32 words = any->scheme->lines * cache->span;
	u64 lines = 0;

	for (u32 first = 0; first < words; first += BLOCK_WORDS) {
		const u64 *bits = ideal_run(cache, any, first);

		for (u32 i = 0; bits && i < BLOCK_WORDS; i += 2) {
			if (likely(!(bits[i] | bits[i + 1])))
				continue;
			lines |= (u64) !!bits[i] << (first + i) / cache->span % 64;
			lines |= (u64) !!bits[i + 1] << (first + i + 1) / cache->span % 64;
		}
	}
	return lines;
}

static void look_up_slots(const struct pcm_fail_cache *cache, const struct pcm_line *line,
			  struct pcm_known *known)
{
	u64 first = first_address(cache, line), slot = first % cache->entries;
	u32 cells = cache->span * 64;

	for (u32 left = min_t(u64, cells, cache->entries); left; left--) {
		u64 cell = READ_ONCE(cache->slots[slot]) - 1 - first;

		if (cell < cells && !pcm_bit(known->stuck, cell))
			know(line, known, cell / 64, BIT_ULL(cell % 64));
		if (++slot == cache->entries)
			slot = 0;
	}
}

static void remember(struct pcm_fail_cache *cache, const struct pcm_line *line, u32 cell)
{
	if (cache->entries == PCM_CACHE_IDEAL) {
		u32 word = first_word(cache, line) + cell / 64;
		u64 *block = pcm_table_get(&cache->ideal, line->io, block_of(cache, line, word));

		block[word % BLOCK_WORDS] |= BIT_ULL(cell % 64);
	} else if (cache->entries) {
		u64 address = first_address(cache, line) + cell;

		WRITE_ONCE(cache->slots[address % cache->entries], address + 1);
	}
}

void pcm_fail_cache_peek(struct pcm_fail_cache *cache, const struct pcm_line *line,
			 struct pcm_known *known)
{
	u32 words = line->scheme->words;

	known->stuck = pcm_scratch(line->io, cache->buffers);
	known->value = known->stuck + cache->span;
	known->meta_stuck = known->stuck + words;
	known->meta_value = known->value + words;
	known->faults = 0;
	known->meta_faults = 0;
	memset(known->stuck, 0, 2 * cache->span * sizeof(u64));

	if (cache->entries == PCM_CACHE_IDEAL)
		look_up_ideal(cache, line, known);
	else if (cache->entries)
		look_up_slots(cache, line, known);
}

__flatten void pcm_fail_cache_recall(struct pcm_fail_cache *cache, const struct pcm_line *line,
				     struct pcm_known *known)
{
	pcm_fail_cache_peek(cache, line, known);
	pcm_count(line->io, PCM_FAIL_CACHE_HITS, known->faults + known->meta_faults);
}

static u64 *read_back_buffer(const struct pcm_fail_cache *cache, const struct pcm_known *known)
{
	return known->value + cache->span;
}

/* Compares @words words, from word @first of the line. Returns the faults that are news. */
static u32 learn(struct pcm_fail_cache *cache, const struct pcm_line *line, struct pcm_known *known,
		 const u64 *wanted, u32 first, u32 words)
{
	const u64 *found = read_back_buffer(cache, known);
	u32 learned = 0, bit;

	for (u32 i = 0; i < words; i++) {
		u64 news = (found[i] ^ wanted[i]) & ~known->stuck[first + i];

		if (likely(!news))
			continue;
		known->stuck[first + i] |= news;
		known->value[first + i] |= news & found[i];
		pcm_for_each_bit(bit, news) {
			remember(cache, line, (first + i) * 64 + bit);
			learned++;
		}
	}
	if (cache->entries)
		pcm_count(line->io, PCM_FAIL_CACHE_MISSES, learned);
	return learned;
}

__flatten bool pcm_fail_cache_program(struct pcm_fail_cache *cache, const struct pcm_line *line,
				      struct pcm_known *known, const u64 *cells)
{
	if (pcm_line_program(line, cells))
		return true;
	pcm_line_read(line, read_back_buffer(cache, known));
	known->faults += learn(cache, line, known, cells, 0, line->scheme->words);
	return false;
}

bool pcm_fail_cache_program_meta(struct pcm_fail_cache *cache, const struct pcm_line *line,
				 struct pcm_known *known, const u64 *meta)
{
	u32 words = line->scheme->words;

	if (pcm_line_program_meta(line, meta))
		return true;
	pcm_line_read_meta(line, read_back_buffer(cache, known));
	known->meta_faults += learn(cache, line, known, meta, words, cache->span - words);
	return false;
}

static int allocate(struct pcm_fail_cache *cache, struct pcm_scheme *scheme, struct pcm_text *err)
{
	u32 blocks;

	if (cache->entries != PCM_CACHE_IDEAL) {
		scheme->shares_state = true;
		cache->busy_pages = scheme->pages;
		cache->chip_entries = cache->entries;
		cache->entries = min_t(u64, pcm_share_of_fixed(scheme->env, cache->entries) ?: 1,
				       PCM_CACHE_MAX_ENTRIES);
		cache->slots = pcm_env_alloc(scheme->env, cache->entries * sizeof(u64));
		return cache->slots ? 0 : -ENOMEM;
	}
	cache->blocks = DIV_ROUND_UP(scheme->lines * cache->span, BLOCK_WORDS);
	if (check_mul_overflow(scheme->pages, cache->blocks, &blocks) || blocks > U32_MAX / 2)
		return pcm_refuse(err, "the disk has too many cells for cache=ideal");
	return pcm_table_init(&cache->ideal, scheme->env, blocks, BLOCK_WORDS * sizeof(u64));
}

int pcm_fail_cache_init(struct pcm_fail_cache *cache, struct pcm_scheme *scheme,
			struct pcm_text *err)
{
	struct pcm_env *env = scheme->env;
	int ret;

	cache->span = scheme->words + pcm_words(scheme->meta_bits);
	cache->buffers = pcm_scratch_reserve(env, 3 * cache->span * sizeof(u64));
	if (!cache->entries)
		return 0;
	scheme->fail_cache = cache;
	/* Snapshots save the cache themselves, so it is none of the scheme's own state. */
	env->allocating_for = NULL;
	ret = allocate(cache, scheme, err);
	env->allocating_for = &env->config.scheme;
	return ret;
}

void pcm_fail_cache_exit(struct pcm_fail_cache *cache, struct pcm_scheme *scheme)
{
	pcm_table_exit(&cache->ideal, scheme->env);
}

/* An entry names a cell. The ideal cache has one for each fault, listed by page. */
void pcm_scheme_cache_storage(const struct pcm_scheme *scheme, u64 faults,
			      struct pcm_storage *storage)
{
	const struct pcm_fail_cache *cache = scheme->fail_cache;
	u32 cell_bits = order_base_2(scheme->lines * (scheme->bits + scheme->meta_bits));

	if (cache->entries == PCM_CACHE_IDEAL)
		storage->controller.in_use += faults * cell_bits;
	else
		storage->controller.fixed += cache->chip_entries *
					     (PCM_PAGE_NUMBER_BITS + cell_bits);
}

/* A scheme could be led out of its buffers by a fault in the padding. */
static void require_cell(const struct pcm_scheme *scheme, struct pcm_stream *stream, u64 address)
{
	u32 cell = address % (scheme->fail_cache->span * 64);

	pcm_stream_require(stream,
			   cell < scheme->bits || cell - scheme->words * 64 < scheme->meta_bits,
			   "the fail cache names a cell that does not exist");
}

static void stream_block(struct pcm_stream *stream, u32 index, void *entry, void *context)
{
	const struct pcm_scheme *scheme = context;
	u64 *block = entry, first = index % scheme->fail_cache->blocks * BLOCK_WORDS;
	u32 bit;

	pcm_stream_bytes(stream, block, BLOCK_WORDS * sizeof(u64));
	for (u32 i = 0; i < BLOCK_WORDS; i++)
		pcm_for_each_bit(bit, block[i])
			require_cell(scheme, stream, (first + i) * 64 + bit);
}

void pcm_fail_cache_stream(struct pcm_scheme *scheme, struct pcm_stream *stream)
{
	struct pcm_fail_cache *cache = scheme->fail_cache;

	if (cache->entries == PCM_CACHE_IDEAL) {
		pcm_stream_table(stream, &cache->ideal, stream_block, scheme);
		return;
	}
	for (u32 i = 0; i < cache->entries && !stream->error; i++) {
		pcm_stream_u64(stream, &cache->slots[i], U64_MAX);
		if (cache->slots[i])
			require_cell(scheme, stream, cache->slots[i] - 1);
		cond_resched();
	}
}
