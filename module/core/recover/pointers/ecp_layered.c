// SPDX-License-Identifier: GPL-2.0
/*
 * Layered ECP (Schechter et al., ISCA 2010, section 8): a table for each line, and one
 * for the page, whose entries outrank the lines'. A line looks at the page's table once
 * its own full bit is set. With no entries of its own, that bit is all it has.
 */
#include "core/recover/forecast.h"
#include "core/recover/pointers/ecp_table.h"

struct layered {
	struct pcm_list entries;
	struct pcm_ecp_table row, page;
	size_t buffers; /* three images of the page's patterns */
};

/* The page's table numbers cells as the patterns lie end to end, each starting on a word. */
static struct pcm_ecp_span span_of(const struct pcm_line *line)
{
	return (struct pcm_ecp_span){ line->index * line->scheme->words * 64, line->scheme->bits };
}

static bool is_full(const struct pcm_line *line)
{
	const struct layered *layered = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	return pcm_bit(meta, pcm_ecp_full_bit(&layered->row));
}

static void set_full(const struct pcm_line *line)
{
	const struct layered *layered = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	pcm_bit_assign(meta, pcm_ecp_full_bit(&layered->row), true);
	pcm_line_program_meta(line, meta);
}

static void correct_from_page(const struct pcm_line *line, u64 *cells)
{
	const struct layered *layered = line->scheme->state;
	u64 meta[PCM_ECP_MAX_WORDS];

	if (!is_full(line))
		return;
	pcm_line_read_page_meta(line, meta);
	pcm_ecp_correct(&layered->page, meta, pcm_ecp_active(&layered->page, meta), span_of(line),
			cells);
}

static int layered_read(const struct pcm_line *line, u64 *pattern)
{
	const struct layered *layered = line->scheme->state;

	pcm_ecp_read(&layered->row, line, pattern);
	correct_from_page(line, pattern);
	return 0;
}

static void store_page_table(const struct pcm_ecp_repair *repair)
{
	if (!pcm_line_program_page_meta(repair->line, repair->meta))
		pcm_line_read_page_meta(repair->line, repair->meta);
}

/* A stuck pointer cell can turn a new entry on any line, so the whole page is repaired. */
static int repair_page(const struct pcm_line *line, const u64 *pattern, u64 *meta)
{
	const struct pcm_scheme *scheme = line->scheme;
	const struct layered *layered = scheme->state;
	u32 words = scheme->words, page_words = scheme->lines * words;
	u64 *raw = pcm_scratch(line->io, layered->buffers), *patterns = raw + page_words;
	const struct pcm_ecp_repair repair = {
		.table = &layered->page,
		.line = line,
		.store = store_page_table,
		.meta = meta,
		.pattern = patterns,
		.raw = raw,
		.cells = patterns + page_words,
	};

	for (u32 i = 0; i < scheme->lines; i++) {
		const struct pcm_line other = pcm_sibling(line, i);

		pcm_line_read(&other, raw + i * words);
		pcm_ecp_read(&layered->row, &other, raw + i * words);
		pcm_words_copy(patterns + i * words, raw + i * words, words);
		correct_from_page(&other, patterns + i * words);
	}
	pcm_words_copy(patterns + line->index * words, pattern, words);
	pcm_line_read_page_meta(line, meta);
	return pcm_ecp_repair(&repair);
}

static int layered_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct layered *layered = line->scheme->state;
	u64 *cells = pcm_scratch(line->io, layered->buffers), meta[PCM_ECP_MAX_WORDS];
	int ret = pcm_ecp_write(&layered->row, line, pattern, cells);

	if (ret && !is_full(line)) {
		set_full(line);
		ret = pcm_ecp_write(&layered->row, line, pattern, cells);
	}
	if (!is_full(line))
		return ret;

	pcm_line_read_page_meta(line, meta);
	pcm_ecp_set_replacements(&layered->page, meta, pcm_ecp_active(&layered->page, meta),
				 span_of(line), pattern);
	pcm_line_program_page_meta(line, meta);
	correct_from_page(line, cells);
	if (pcm_words_equal(cells, pattern, line->scheme->words))
		return 0;
	return repair_page(line, pattern, meta);
}

static void layered_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_line *line = forecast->line;
	const struct layered *layered = line->scheme->state;
	const struct pcm_ecp_table *page = &layered->page;
	u64 meta[PCM_ECP_MAX_WORDS], stuck_meta[PCM_ECP_MAX_WORDS], active;
	u64 *exposed = pcm_scratch(line->io, layered->buffers);

	pcm_ecp_forecast(&layered->row, forecast, exposed);
	if (!is_full(line)) {
		forecast->unsettled = forecast->failure;
		return;
	}
	pcm_line_read_page_meta(line, meta);
	pcm_line_faults(line, PCM_PART_PAGE_META, stuck_meta);
	active = pcm_ecp_active(page, meta);
	pcm_ecp_cover(page, meta, active, span_of(line), stuck_meta, exposed);
	pcm_ecp_load_replacements(page, forecast, PCM_PART_PAGE_META, meta, stuck_meta,
				  span_of(line));
	pcm_ecp_forecast_exposed(forecast, exposed, pcm_ecp_has_room(page, meta));
}

static int layered_init(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct layered *layered = scheme->state;
	u32 page_words = scheme->lines * scheme->words;

	if (!layered->entries.item[1])
		return pcm_refuse(err, "PAGE must be 1 or more; with none, it is plain ecp");
	layered->buffers = pcm_scratch_reserve(scheme->env, 3 * page_words * sizeof(u64));
	scheme->meta_bits = pcm_ecp_table_init(&layered->row, layered->entries.item[0],
					       scheme->bits);
	scheme->page_meta_bits = pcm_ecp_table_init(&layered->page, layered->entries.item[1],
						    page_words * 64);
	scheme->tolerance = layered->entries.item[0];
	scheme->tolerates_meta_faults = true;
	scheme->blank_reads_plain = true;
	scheme->blank_writes_plain = true;
	scheme->idempotent = true;
	scheme->wears_cell_by_cell = true;
	return 0;
}

const struct pcm_scheme_ops pcm_scheme_ecp_layered = {
	.kind = {
		.name = "ecp-layered",
		.summary = "Error-correcting pointers for each line, and more that its page shares",
		.guarantee = "ROW faults per line, and PAGE more per page",
		.arg = {
			.key = "ROW+PAGE",
			.help = "Entries per line, and per page",
			.type = &pcm_type_list,
			.offset = offsetof(struct layered, entries),
			.max = PCM_ECP_MAX_ENTRIES,
			.separator = '+',
			.min_items = 2,
			.max_items = 2,
		},
		.state_size = sizeof(struct layered),
		.examples = PCM_WORDS("scheme=ecp-layered:5+35", "scheme=ecp-layered:0+32"),
	},
	.init = layered_init,
	.read = layered_read,
	.write = layered_write,
	.forecast = layered_forecast,
};
