// SPDX-License-Identifier: GPL-2.0
/*
 * Cost-aware flip optimisation (Maddah's dissertation, 2015, sections 3.1 and 6.2).
 *
 * A line is cut into blocks of R rows by C columns, of which the last may be short. A cell
 * is stored shifted by the sum of its row's flag and its column's. A block's flags are
 * those of its rows, then those of its columns.
 *
 * The search starts from the flags now stored, so unchanged data costs nothing. Every
 * move lowers the cost, flags included, so it ends.
 */
#include "core/encode/cafo_square.h"
#include "core/encode/shift.h"

#define MAX_SIDE 64

struct cafo {
	struct pcm_list cost;
	struct pcm_list shape;
	u64 optimize;
	size_t views;
};

struct block {
	u32 first, end; /* bits of the line */
	u32 row_bits;
	u32 flags; /* bit of the pattern */
	u32 rows, columns;
};

/* A block seen as rows, or as columns: a word for each, so that both are as cheap to weigh. */
struct view {
	u32 count;
	u64 flags_from, flags_to;
	u64 from[MAX_SIDE], to[MAX_SIDE], mask[MAX_SIDE];
};

static bool next_block(const struct pcm_encoder *encoder, struct block *block)
{
	const u32 *shape = ((const struct cafo *)encoder->state)->shape.item;

	block->flags = block->end ? block->flags + (block->rows + block->columns) * encoder->width :
				    encoder->first_flag;
	block->row_bits = shape[1] * encoder->width;
	block->first = block->end;
	block->end += shape[0] * block->row_bits;
	block->rows = shape[0];
	block->columns = shape[1];
	if (block->end > encoder->body_bits) {
		block->end = encoder->body_bits;
		block->rows = DIV_ROUND_UP(block->end - block->first, block->row_bits);
		block->columns = min(shape[1], (block->end - block->first) / encoder->width);
	}
	return block->first < block->end;
}

static u64 row_flags(const struct pcm_encoder *encoder, const struct block *block,
		     const u64 *pattern)
{
	return pcm_field(pattern, block->flags, block->rows * encoder->width);
}

static u64 column_flags(const struct pcm_encoder *encoder, const struct block *block,
			const u64 *pattern)
{
	return pcm_field(pattern, block->flags + block->rows * encoder->width,
			 block->columns * encoder->width);
}

static u32 symbol(const struct pcm_encoder *encoder, u64 word, u32 index)
{
	return word >> index * encoder->width & (BIT(encoder->width) - 1);
}

/* What the flags add to the cells of @row. */
static u64 row_offsets(const struct pcm_encoder *encoder, u64 rows, u64 columns, u32 row)
{
	return pcm_symbols_add(encoder->levels, columns,
			       pcm_symbols_all(encoder->levels, symbol(encoder, rows, row)));
}

/* Transposes by swapping ever smaller squares across the diagonal. */
static void transpose(const struct pcm_encoder *encoder, const struct block *block, u64 *columns,
		      const u64 *rows)
{
	const u32 side = 1U << order_base_2(max(block->rows, block->columns));

	for (u32 i = 0; i < side; i++)
		columns[i] = i < block->rows ? rows[i] : 0;
	for (u32 half = side / 2; half; half /= 2) {
		const u32 bits = half * encoder->width;
		const u64 low = ~pcm_positions_with(ilog2(bits));

		for (u32 i = 0; i < side; i = (i + half + 1) & ~half) {
			u64 moved = (columns[i] >> bits ^ columns[i + half]) & low;

			columns[i] ^= moved << bits;
			columns[i + half] ^= moved;
		}
	}
}

static void load(const struct pcm_encoder *encoder, const struct block *block, const u64 *data,
		 const u64 *pattern, struct view *rows, struct view *columns)
{
	rows->count = block->rows;
	rows->flags_from = row_flags(encoder, block, pattern);
	rows->flags_to = rows->flags_from;
	columns->count = block->columns;
	columns->flags_from = column_flags(encoder, block, pattern);
	columns->flags_to = columns->flags_from;

	for (u32 row = 0, at = block->first; row < block->rows; row++, at += block->row_bits) {
		u32 bits = min(block->row_bits, block->end - at);
		u64 offsets = row_offsets(encoder, rows->flags_to, columns->flags_to, row);

		rows->mask[row] = pcm_mask(bits);
		rows->from[row] = pcm_field(pattern, at, bits);
		rows->to[row] = pcm_symbols_add(encoder->levels, pcm_field(data, at, bits),
						offsets & rows->mask[row]);
	}
	transpose(encoder, block, columns->from, rows->from);
	transpose(encoder, block, columns->to, rows->to);
	transpose(encoder, block, columns->mask, rows->mask);
}

static void store(const struct pcm_encoder *encoder, const struct block *block,
		  const struct view *rows, const struct view *columns, u64 *pattern)
{
	const u32 row_flag_bits = block->rows * encoder->width;

	for (u32 row = 0, at = block->first; row < block->rows; row++, at += block->row_bits)
		pcm_field_assign(pattern, at, min(block->row_bits, block->end - at), rows->to[row]);
	pcm_field_assign(pattern, block->flags, row_flag_bits, rows->flags_to);
	pcm_field_assign(pattern, block->flags + row_flag_bits, block->columns * encoder->width,
			 columns->flags_to);
}

/* Fills @costs for line @i of @view, supposing the lines across it were shifted by @across. */
static void weigh(const struct pcm_encoder *encoder, const struct view *view, u32 i, u64 across,
		  u32 *costs)
{
	struct pcm_change change = { view->from[i], view->to[i], view->mask[i] };

	if (across)
		change.to = pcm_symbols_add(encoder->levels, change.to, across & change.mask);
	pcm_add_shift_costs(encoder, &change, costs);
	pcm_add_flag_costs(encoder, symbol(encoder, view->flags_from, i),
			   symbol(encoder, view->flags_to, i), costs);
}

/* As plan(), where the cost of a line is the number of its flips. */
static u32 plan_by_flips(const struct view *view, u64 across, u64 *shifts)
{
	u64 flag_flips = view->flags_from ^ view->flags_to, found = 0;
	u32 gain = 0;

	for (u32 i = 0; i < view->count; i++) {
		u64 flips = (view->from[i] ^ view->to[i] ^ across) & view->mask[i];
		int saved = 2 * (hweight64(flips) + (flag_flips >> i & 1)) -
			    (fls64(view->mask[i]) + 1);

		found |= (u64)(saved > 0) << i;
		gain += max(saved, 0);
	}
	*shifts = found;
	return gain;
}

/* Finds the best shift for each line of @view, a symbol each, and returns their total gain. */
static u32 plan(const struct pcm_encoder *encoder, const struct view *view, u64 across, u64 *shifts)
{
	u32 gain = 0;

	if (pcm_flips_cost_alike(encoder))
		return encoder->cost.set * plan_by_flips(view, across, shifts);
	*shifts = 0;
	for (u32 i = 0; i < view->count; i++) {
		u32 costs[PCM_MAX_LEVELS] = {}, shift;

		weigh(encoder, view, i, across, costs);
		shift = pcm_cheapest_shift(encoder, costs);
		*shifts |= (u64)shift << i * encoder->width;
		gain += costs[0] - costs[shift];
	}
	return gain;
}

static void apply(const struct pcm_encoder *encoder, struct view *view, struct view *other,
		  u64 shifts)
{
	const u32 levels = encoder->levels;

	view->flags_to = pcm_symbols_add(levels, view->flags_to, shifts);
	for (u32 i = 0; i < view->count; i++) {
		u64 offsets = pcm_symbols_all(levels, symbol(encoder, shifts, i));

		view->to[i] = pcm_symbols_add(levels, view->to[i], offsets & view->mask[i]);
	}
	for (u32 i = 0; i < other->count; i++)
		other->to[i] = pcm_symbols_add(levels, other->to[i], shifts & other->mask[i]);
}

/* Algorithm 3.1. */
static void alternate(const struct pcm_encoder *encoder, struct view *view, struct view *other)
{
	for (bool first = true;; first = false) {
		u64 shifts;

		if (plan(encoder, view, 0, &shifts))
			apply(encoder, view, other, shifts);
		else if (!first)
			return;
		swap(view, other);
	}
}

/* Formula 3.5: shifts one line at a loss, if the lines across it then gain more than that. */
static bool shift_together(const struct pcm_encoder *encoder, struct view *view, struct view *other)
{
	for (u32 i = 0; i < view->count; i++) {
		u32 costs[PCM_MAX_LEVELS] = {};

		weigh(encoder, view, i, 0, costs);
		for (u32 shift = 1; shift < encoder->levels; shift++) {
			u64 alone = (u64)shift << i * encoder->width, across;

			if (plan(encoder, other, alone, &across) + costs[0] <= costs[shift])
				continue;
			apply(encoder, view, other, alone);
			apply(encoder, other, view, across);
			return true;
		}
	}
	return false;
}

static bool has_square_blocks(const struct pcm_encoder *encoder)
{
	const struct cafo *cafo = encoder->state;

	return cafo->shape.item[0] == SQUARE_SIDE && cafo->shape.item[1] == SQUARE_SIDE &&
	       !cafo->optimize && pcm_flips_cost_alike(encoder);
}

static __flatten void cafo_encode(const struct pcm_encoder *encoder, struct pcm_io *io,
				  const u64 *data, u64 *pattern)
{
	const struct cafo *cafo = encoder->state;
	struct view *rows = pcm_scratch(io, cafo->views), *columns = rows + 1;
	struct block block = {};

	if (has_square_blocks(encoder)) {
		encode_squares(encoder->body_bits / 64, data, pattern);
		return;
	}
	while (next_block(encoder, &block)) {
		load(encoder, &block, data, pattern, rows, columns);
		do
			alternate(encoder, rows, columns);
		while (cafo->optimize && (shift_together(encoder, columns, rows) ||
					  shift_together(encoder, rows, columns)));
		store(encoder, &block, rows, columns, pattern);
	}
}

static void cafo_decode(const struct pcm_encoder *encoder, struct pcm_io *io, const u64 *pattern,
			u64 *data)
{
	struct block block = {};

	if (has_square_blocks(encoder)) {
		decode_squares(encoder->body_bits / 64, pattern, data);
		return;
	}
	while (next_block(encoder, &block)) {
		u64 rows = row_flags(encoder, &block, pattern);
		u64 columns = column_flags(encoder, &block, pattern);

		for (u32 row = 0, at = block.first; row < block.rows; row++, at += block.row_bits) {
			u32 bits = min(block.row_bits, block.end - at);

			pcm_field_assign(
				data, at, bits,
				pcm_symbols_subtract(encoder->levels, pcm_field(pattern, at, bits),
						     row_offsets(encoder, rows, columns, row)));
		}
	}
}

static int cafo_init(struct pcm_encoder *encoder, struct pcm_text *err)
{
	struct cafo *cafo = encoder->state;
	u32 rows = cafo->shape.item[0], columns = cafo->shape.item[1];
	u32 cells = encoder->body_bits / encoder->width;
	struct block block = {};

	if (max(rows, columns) > MAX_SIDE / encoder->width)
		return pcm_refuse(err, "a block of multi-level cells is at most %u on a side",
				  MAX_SIDE / encoder->width);
	if (rows * columns > cells)
		return pcm_refuse(err, "a block of %u is more than the %u cells of line=%u",
				  rows * columns, cells, encoder->line_bits);
	while (next_block(encoder, &block))
		encoder->flag_bits += (block.rows + block.columns) * encoder->width;
	cafo->views = pcm_scratch_reserve(encoder->env, 2 * sizeof(struct view));
	return 0;
}

static const struct pcm_param cafo_options[] = {
	PCM_COST_OPTION,
	{
		.key = "optimize",
		.help = "Also try one row with several columns, and one column with several rows",
		.preset = "off",
		.type = &pcm_type_word,
		.offset = offsetof(struct cafo, optimize),
		.words = PCM_WORDS("off", "on"),
	},
	{}
};

const struct pcm_encoder_ops pcm_encoder_cafo = {
	.kind = {
		.name = "cafo",
		.summary = "CAFO: rows and columns are inverted or shifted in turn, while that is cheaper",
		.guarantee = "No single row or column could be stored more cheaply",
		.arg = {
			.key = "RxC",
			.help = "Rows and columns of a block",
			.type = &pcm_type_list,
			.offset = offsetof(struct cafo, shape),
			.min = 2,
			.max = MAX_SIDE,
			.separator = 'x',
			.min_items = 2,
			.max_items = 2,
		},
		.options = cafo_options,
		.state_size = sizeof(struct cafo),
		.multilevel = &pcm_encoder_cafo.kind,
		.examples = PCM_WORDS("encode=cafo:16x32",
				      "encode=cafo:18x19,cost=1:2 cell=3lc reset_wear=2"),
	},
	.init = cafo_init,
	.encode = cafo_encode,
	.decode = cafo_decode,
};
