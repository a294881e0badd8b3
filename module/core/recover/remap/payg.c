// SPDX-License-Identifier: GPL-2.0
/*
 * Pay-as-you-go (our reading of Qureshi, MICRO 2011). A line has ECP-1, and takes further entries
 * from a pool of sets. Its number picks a main set, and a full set chains to a collision set.
 *
 * A set is one row: three copies of the number of the next set, and then the entries. An entry
 * is a valid bit, the line's tag, a pointer and a replacement cell. Where two name the same cell
 * the later wins. Entries and collision sets are never given back.
 */
#include "core/common/stream.h"
#include "core/recover/pointers/ecp_variants.h"
#include "core/recover/remap/wear.h"

#define LINK_COPIES 3

struct payg {
	u64 pool; /* bits for each line */
	struct pcm_ecp_table local;
	u32 sets, main_sets, next_set;
	u32 link_bits, key_bits, entry_bits, entries;
	/* By set: the one that chains to it, plus one. It only rejects a link that is wrong. */
	struct pcm_table parents;
};

/* A walk along the entries of a line's chain of sets. */
struct walk {
	struct pcm_remap *remap;
	const struct payg *payg;
	const struct pcm_line *home;
	u64 key; /* the valid bit and the tag */
	u32 set;
	u32 at, end; /* bits of the set: the present entry, and the end of the last */
	struct pcm_page *page;
	const u64 *cells;
};

static void enter(struct walk *walk, u32 set)
{
	const struct payg *payg = walk->payg;

	walk->set = set;
	walk->page = pcm_store_page(walk->remap, walk->home->io, set);
	walk->cells = pcm_cells_at(walk->page, pcm_store_word(set));
	walk->at = LINK_COPIES * payg->link_bits;
	walk->end = walk->at + payg->entries * payg->entry_bits;
	pcm_count(walk->home->io, PCM_EXTRA_ACCESSES, !walk->home->io->weightless);
	pcm_count_line_reads(walk->home->io, 1);
}

static struct walk start_walk(struct pcm_remap *remap, const struct pcm_line *home)
{
	const struct payg *payg = remap->state;
	u64 number = (u64)home->page->index * home->scheme->lines + home->index;
	struct walk walk = { remap, payg, home, number / payg->main_sets << 1 | 1 };

	enter(&walk, number % payg->main_sets);
	return walk;
}

static u32 read_link(const struct walk *walk)
{
	u32 width = walk->payg->link_bits, a = pcm_field(walk->cells, 0, width);
	u32 b = pcm_field(walk->cells, width, width), c = pcm_field(walk->cells, 2 * width, width);

	return (a & b) | (c & (a | b));
}

static bool follow_link(struct walk *walk)
{
	u32 next = read_link(walk);
	const u32 *parent;

	if (next <= walk->set || next >= walk->payg->sets)
		return false;
	parent = pcm_table_peek(&walk->payg->parents, next);
	if (!parent || *parent != walk->set + 1)
		return false;
	enter(walk, next);
	return true;
}

/* Stops at the next entry whose first @width bits are @key. False at the end of the chain. */
static bool seek(struct walk *walk, u64 key, u32 width)
{
	const u32 stride = walk->payg->entry_bits;

	do {
		for (u32 at = walk->at; at < walk->end; at += stride) {
			if (pcm_field(walk->cells, at, width) == key) {
				walk->at = at;
				return true;
			}
		}
	} while (follow_link(walk));
	return false;
}

#define for_each_own_entry(walk)                                \
	for (; seek(walk, (walk)->key, (walk)->payg->key_bits); \
	     (walk)->at += (walk)->payg->entry_bits)

/* The bit of the pattern that the entry stands for. A faulty one may name none. */
static u32 target(const struct walk *walk)
{
	const struct payg *payg = walk->payg;
	u32 bit = pcm_field(walk->cells, walk->at + payg->key_bits, payg->local.pointer_bits);

	return bit < payg->local.cells ? bit : 0;
}

static u32 replacement(const struct walk *walk)
{
	return walk->at + walk->payg->entry_bits - 1;
}

/* Programs a field of the set, and returns whether it reads back right. */
static bool program(const struct walk *walk, u32 at, u32 width, u64 value)
{
	u32 first = at / 64, words = pcm_words(at % 64 + width);
	u64 cells[2] = { walk->cells[first], walk->cells[first + words - 1] };

	pcm_field_assign(cells, at % 64, width, value);
	return pcm_cells_program_part(walk->home->io, walk->page, pcm_store_word(walk->set) + first,
				      words, cells);
}

static int payg_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern)
{
	struct walk walk = start_walk(remap, home);

	pcm_ecp_read(&walk.payg->local, home, pattern);
	for_each_own_entry(&walk)
		pcm_bit_assign(pattern, target(&walk), pcm_bit(walk.cells, replacement(&walk)));
	return 0;
}

static int payg_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct walk walk = start_walk(remap, home);
	u64 *cells = pcm_remap_buffer(remap, home->io, 0);

	pcm_ecp_write(&walk.payg->local, home, pattern, cells);
	for_each_own_entry(&walk) {
		u32 bit = target(&walk), cell = replacement(&walk);

		if (pcm_bit(walk.cells, cell) != pcm_bit(pattern, bit))
			program(&walk, cell, 1, pcm_bit(pattern, bit));
		pcm_bit_assign(cells, bit, pcm_bit(walk.cells, cell));
	}
	return pcm_words_equal(cells, pattern, home->scheme->words) ? 0 : -EIO;
}

/* A valid bit that is stuck would change some line behind its back, so such a set is passed over. */
static bool is_empty(struct walk walk, u32 set)
{
	enter(&walk, set);
	return !seek(&walk, 1, 1);
}

/* Chains a collision set to the last one of the walk, and enters it. */
static int add_set(struct payg *payg, struct walk *walk)
{
	while (payg->next_set < payg->sets && !is_empty(*walk, payg->next_set))
		payg->next_set++;
	if (payg->next_set == payg->sets)
		return -ENOSPC;
	for (u32 i = 0; i < LINK_COPIES; i++)
		program(walk, i * payg->link_bits, payg->link_bits, payg->next_set);
	if (read_link(walk) != payg->next_set)
		return -EIO;
	*(u32 *)pcm_table_get(&payg->parents, walk->home->io, payg->next_set++) = walk->set + 1;
	return follow_link(walk) ? 0 : -EIO;
}

/* The valid bit comes last, so that no other line ever sees a tag that went wrong. */
static bool fill_entry(const struct walk *walk, u32 bit)
{
	const struct payg *payg = walk->payg;
	u64 fields = ((u64)bit << payg->key_bits | walk->key) >> 1;

	return program(walk, walk->at + 1, payg->entry_bits - 2, fields) &&
	       program(walk, walk->at, 1, 1);
}

static int payg_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct walk walk = start_walk(remap, home), free = walk;
	u64 *cells = pcm_remap_buffer(remap, home->io, 0);
	struct payg *payg = remap->state;
	int ret = 0;
	u32 bit;

	pcm_line_read(home, cells);
	payg_read(remap, home, cells);
	bit = pcm_first_difference(cells, pattern, home->scheme->words);
	for_each_own_entry(&walk) {
		if (target(&walk) == bit)
			free = walk;
	}
	for (; !ret; ret = add_set(payg, &free))
		for (; seek(&free, 0, 1); free.at += payg->entry_bits)
			if (fill_entry(&free, bit))
				return 0;
	return ret;
}

static void payg_wear(struct pcm_remap *remap, const struct pcm_line *home,
		      struct pcm_remap_wear *wear)
{
	const struct pcm_area *meta = &home->scheme->meta;
	struct walk walk = start_walk(remap, home);

	pcm_remap_wear_cells(wear, home, NULL);
	pcm_remap_wear_table(wear, home->page, meta->first + home->index * meta->words,
			     &walk.payg->local);
	for_each_own_entry(&walk)
		pcm_remap_wear_stand_in(wear, walk.page,
					64 * pcm_store_word(walk.set) + replacement(&walk),
					target(&walk));
}

static void stream_parent(struct pcm_stream *stream, u32 set, void *entry, void *context)
{
	const struct payg *payg = context;

	pcm_stream_require(stream, set >= payg->main_sets && set < payg->next_set,
			   "a chain leads to a set that was not handed out");
	pcm_stream_u32(stream, entry, set);
}

static void payg_stream(struct pcm_remap *remap, struct pcm_stream *stream)
{
	struct payg *payg = remap->state;

	pcm_stream_u32(stream, &payg->next_set, payg->sets);
	pcm_stream_require(stream, payg->next_set >= payg->main_sets, "a main set is unused");
	pcm_stream_table(stream, &payg->parents, stream_parent, payg);
}

/* The next set to hand out, and the parent of each that has been. */
static void payg_storage(const struct pcm_remap *remap, struct pcm_storage *storage)
{
	const struct payg *payg = remap->state;

	storage->controller.fixed += PCM_PAGE_NUMBER_BITS;
	storage->controller.in_use += (u64)(payg->next_set - payg->main_sets) *
				      PCM_PAGE_NUMBER_BITS;
}

static void payg_exit(struct pcm_remap *remap)
{
	struct payg *payg = remap->state;

	pcm_table_exit(&payg->parents, remap->scheme->env);
}

static const struct pcm_remap_ops payg_remap = {
	.mark_cells = 2,
	.read = payg_read,
	.write = payg_write,
	.extend = payg_extend,
	.wear = payg_wear,
	.stream = payg_stream,
	.storage = payg_storage,
	.exit = payg_exit,
};

static int payg_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	u64 lines = (u64)scheme->pages * scheme->lines;
	struct payg *payg = scheme->state;

	pcm_ecp_table_init(&payg->local, 1, scheme->bits);
	payg->sets = max(lines * payg->pool / PCM_ROW_BITS, 2ULL);
	payg->main_sets = 2ULL * payg->sets / 3;
	payg->next_set = payg->main_sets;
	payg->link_bits = order_base_2(payg->sets);
	payg->key_bits = 1 + order_base_2(DIV_ROUND_UP(lines, payg->main_sets));
	payg->entry_bits = payg->key_bits + payg->local.entry_bits;
	payg->entries = (PCM_ROW_BITS - LINK_COPIES * payg->link_bits) / payg->entry_bits;

	return pcm_ecp_become(scheme, 1, err)				?:
		       pcm_remap_attach(scheme, &payg_remap, payg, err) ?:
		       pcm_remap_add_store(scheme->remap, payg->sets)	?:
		       pcm_table_init(&payg->parents, scheme->env, payg->sets, sizeof(u32));
}

static const struct pcm_param payg_options[] = {
	{
		.key = "pool",
		.help = "Cells that each line adds to the pool",
		.preset = "6",
		.type = &pcm_type_count,
		.offset = offsetof(struct payg, pool),
		.min = 1,
		.max = 60,
	},
	{},
};

const struct pcm_scheme_ops pcm_scheme_payg = {
	.kind = {
		.name = "payg",
		.summary = "Pay-as-you-go: one pointer in a line, and the rest from a shared pool",
		.guarantee = "1 fault per line, and more while the pool lasts",
		.options = payg_options,
		.state_size = sizeof(struct payg),
		.examples = PCM_WORDS("scheme=payg"),
	},
	.init = payg_init,
};
