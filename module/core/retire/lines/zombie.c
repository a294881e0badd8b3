// SPDX-License-Identifier: GPL-2.0
/*
 * Zombie (our reading of Azevedo et al., ISCA 2013). A line that its scheme gives up on stays in
 * use, and is paired with a spare from a dead page. Its metadata cells then hold the pointer.
 *
 * Under ecp the spare's data cells hold a longer ECP table, which moves from a quarter of a line
 * to a half and to a whole one. Under xor the pattern is the XOR of the line and a whole spare,
 * and an ECP table in the spare's metadata cells covers the places where both are stuck.
 */
#include "core/retire/lines/lenders.h"

#define QUARTERS 4
/* An XOR pair lasts for much of a cell's life, and has so many faults that each step is slow. */
#define XOR_STEPS_PER_LIFE 32

enum variant {
	XOR,
	ECP
};

struct zombie {
	u64 variant;
	struct pcm_ecp_table tables[PCM_SPARE_SIZES]; /* by the size of the spare */
};

struct pair {
	struct pcm_spare_line spare;
	bool is_xor;
	const struct pcm_ecp_table *table;
	u32 word, words; /* of the table, in the spare's page */
};

static bool find_pair(struct pcm_remap *remap, const struct pcm_line *home, struct pair *pair)
{
	const struct zombie *zombie = remap->state;
	const struct pcm_area *area;

	if (!pcm_spare_find(&remap->spares, home, &pair->spare))
		return false;
	pair->is_xor = zombie->variant == XOR;
	area = pair->is_xor ? &home->scheme->meta : &home->scheme->data;
	pair->table = &zombie->tables[ilog2(pair->spare.pieces)];
	pair->word = area->first + pair->spare.line.index * area->words +
		     pair->spare.first * area->words / QUARTERS;
	pair->words = pcm_words(pcm_ecp_full_bit(pair->table) + 1);
	return true;
}

static void read_table(const struct pair *pair, u64 *meta)
{
	for (u32 i = 0; i < pair->words; i++)
		meta[i] = *pcm_cells_at(pair->spare.line.page, pair->word + i);
}

static bool program_table(const struct pair *pair, const u64 *meta)
{
	const struct pcm_line *spare = &pair->spare.line;

	return pcm_cells_program(spare->io, spare->page, pair->word, pair->words, meta);
}

static void store_table(const struct pcm_ecp_repair *repair)
{
	if (!program_table(repair->context, repair->meta))
		read_table(repair->context, repair->meta);
}

static void xor_with_line(u64 *cells, const struct pcm_line *line, u64 *buffer)
{
	pcm_line_read(line, buffer);
	pcm_words_xor(cells, buffer, line->scheme->words);
}

static int zombie_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern)
{
	u64 meta[PCM_ECP_MAX_WORDS];
	struct pair pair;

	if (!find_pair(remap, home, &pair))
		return -EIO;
	pcm_remap_count_access(home);
	if (pair.is_xor)
		xor_with_line(pattern, &pair.spare.line, pcm_remap_buffer(remap, home->io, 0));
	read_table(&pair, meta);
	pcm_ecp_correct(pair.table, meta, pcm_ecp_active(pair.table, meta), pcm_ecp_all(pair.table),
			pattern);
	return 0;
}

/* Programs @line so that its XOR with @other is the pattern. Returns whether it now is. */
static bool program_half(const struct pcm_line *line, const struct pcm_line *other,
			 const u64 *pattern, u64 *buffer)
{
	pcm_line_read(other, buffer);
	pcm_words_xor(buffer, pattern, line->scheme->words);
	return pcm_line_program(line, buffer);
}

static int zombie_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	u64 *raw = pcm_remap_buffer(remap, home->io, 0), meta[PCM_ECP_MAX_WORDS];
	struct pair pair;
	struct pcm_ecp_repair repair = { .line = home,
					 .store = store_table,
					 .context = &pair,
					 .meta = meta,
					 .pattern = pattern,
					 .cells = pcm_remap_buffer(remap, home->io, 1) };

	if (!find_pair(remap, home, &pair))
		return -EIO;
	pcm_remap_count_access(home);
	if (!pair.is_xor) {
		pcm_line_program(home, pattern);
	} else if (program_half(&pair.spare.line, home, pattern, raw) ||
		   program_half(home, &pair.spare.line, pattern, raw)) {
		repair.raw = pattern;
	} else {
		pcm_line_read(home, raw);
		xor_with_line(raw, &pair.spare.line, repair.cells);
		repair.raw = raw;
	}
	repair.table = pair.table;
	read_table(&pair, meta);
	return pcm_ecp_repair(&repair);
}

static int zombie_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	static const u64 blank[PCM_ECP_MAX_WORDS];
	struct pair pair;
	u32 pieces = find_pair(remap, home, &pair) && !pair.is_xor ? 2 * pair.spare.pieces : 1;
	int ret = pieces > QUARTERS ? -EIO : pcm_spare_replace(&remap->spares, home, pieces);

	if (!ret && find_pair(remap, home, &pair))
		program_table(&pair, blank);
	return ret;
}

static void zombie_wear(struct pcm_remap *remap, const struct pcm_line *home,
			struct pcm_remap_wear *wear)
{
	u64 *stuck = pcm_remap_buffer(remap, home->io, 0);
	struct pair pair;

	if (!find_pair(remap, home, &pair))
		return;
	if (pair.is_xor) {
		pcm_line_faults(&pair.spare.line, PCM_PART_PATTERN, stuck);
		pcm_remap_wear_cells(wear, &pair.spare.line, NULL);
	}
	pcm_remap_wear_cells(wear, home, pair.is_xor ? stuck : NULL);
	pcm_remap_wear_table(wear, pair.spare.line.page, pair.word, pair.table);
}

static const struct pcm_remap_ops zombie_remap = {
	.mark_cells = 3,
	.read = zombie_read,
	.write = zombie_write,
	.extend = zombie_extend,
	.wear = zombie_wear,
};

static int zombie_init(struct pcm_policy *policy, struct pcm_text *err)
{
	struct pcm_scheme *scheme = policy->encoder->scheme;
	struct zombie *zombie = policy->state;
	u32 cuts = zombie->variant == XOR ? 1 : QUARTERS,
	    entry_bits = order_base_2(scheme->bits) + 1;
	int ret;

	/* A small scheme's lines get the cells that they lack for a pointer, or for one entry. */
	scheme->meta_bits = max(scheme->meta_bits,
				max(pcm_spare_pointer_bits(scheme, cuts), entry_bits + 1));
	ret = pcm_remap_attach(scheme, &zombie_remap, zombie, err);
	if (ret)
		return ret;
	if (zombie->variant == XOR)
		scheme->remap->steps_per_life = XOR_STEPS_PER_LIFE;
	for (u32 pieces = 1; pieces <= cuts; pieces *= 2) {
		u32 bits = cuts == 1 ? scheme->meta_bits : scheme->body_bits / cuts * pieces;

		pcm_ecp_table_init(&zombie->tables[ilog2(pieces)],
				   min_t(u32, (bits - 1) / entry_bits, PCM_ECP_MAX_ENTRIES),
				   scheme->bits);
	}
	return pcm_spares_init(&scheme->remap->spares, scheme, cuts, &scheme->meta,
			       scheme->meta_bits, err);
}

static void zombie_give_up(struct pcm_policy *policy, struct pcm_io *io, u32 page)
{
	pcm_page_lend(policy, io, page, U64_MAX);
}

const struct pcm_policy_ops pcm_policy_zombie = {
	.kind = {
		.name = "zombie",
		.summary = "Zombie: the lines of dead pages back up the failing lines of live ones",
		.guarantee = "No acknowledged write is lost",
		.arg = {
			.key = "VARIANT",
			.help = "Whether a spare is XORed with its line, or holds more ECP entries",
			.preset = "xor",
			.type = &pcm_type_word,
			.offset = offsetof(struct zombie, variant),
			.words = PCM_WORDS("xor", "ecp"),
		},
		.state_size = sizeof(struct zombie),
		.examples = PCM_WORDS("retire=zombie:xor", "retire=zombie:ecp"),
	},
	.init = zombie_init,
	.give_up = zombie_give_up,
	.disturb = pcm_lenders_disturb,
	.check = pcm_lenders_check,
};
