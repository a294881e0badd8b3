// SPDX-License-Identifier: GPL-2.0
#include "core/recover/pointers/ecp_table.h"

u32 pcm_ecp_table_init(struct pcm_ecp_table *table, u32 entries, u32 cells)
{
	table->entries = entries;
	table->cells = cells;
	table->pointer_bits = order_base_2(cells);
	table->entry_bits = table->pointer_bits + 1;
	table->last = entries ? entries - 1 : 0;
	table->counted = table->last > table->entry_bits;
	return pcm_ecp_full_bit(table) + 1;
}

void pcm_ecp_correct(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
		     struct pcm_ecp_span span, u64 *cells)
{
	u32 entry;

	pcm_for_each_bit(entry, entries) {
		u32 cell = pcm_ecp_pointer(table, meta, entry) - span.first;

		if (cell < span.count)
			pcm_bit_assign(cells, cell,
				       pcm_bit(meta, pcm_ecp_replacement(table, entry)));
	}
}

bool pcm_ecp_set_replacements(const struct pcm_ecp_table *table, u64 *meta, u64 entries,
			      struct pcm_ecp_span span, const u64 *pattern)
{
	bool changed = false;
	u32 entry;

	pcm_for_each_bit(entry, entries) {
		u32 cell = pcm_ecp_pointer(table, meta, entry) - span.first;
		u32 replacement = pcm_ecp_replacement(table, entry);

		if (cell < span.count && pcm_bit(meta, replacement) != pcm_bit(pattern, cell)) {
			pcm_bit_flip(meta, replacement);
			changed = true;
		}
	}
	return changed;
}

void pcm_ecp_cover(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
		   struct pcm_ecp_span span, const u64 *stuck_meta, u64 *exposed)
{
	u32 entry;

	pcm_for_each_bit(entry, entries) {
		u32 cell = pcm_ecp_pointer(table, meta, entry) - span.first;

		if (cell < span.count)
			pcm_bit_assign(exposed, cell,
				       pcm_bit(stuck_meta, pcm_ecp_replacement(table, entry)));
	}
}

void pcm_ecp_mark_replacements(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
			       struct pcm_ecp_span span, u64 *mask)
{
	u32 entry;

	pcm_for_each_bit(entry, entries)
		if (pcm_ecp_pointer(table, meta, entry) - span.first < span.count)
			pcm_bit_assign(mask, pcm_ecp_replacement(table, entry), true);
}

static void store(const struct pcm_ecp_repair *repair)
{
	if (repair->store)
		repair->store(repair);
	else
		pcm_line_store_meta(repair->line, repair->meta);
}

/*
 * The entries that could take over @cell: unused ones that outrank any that name it. A
 * stuck control bit can activate an entry before its time. That one still points at cell
 * 0, and counts as unused unless cell 0 needs it.
 */
static noinline u64 usable_entries(const struct pcm_ecp_table *table, const u64 *meta, u32 cell,
				   bool cell_0_wrong)
{
	u64 used = 0, unused = pcm_mask(table->entries);
	u32 entry, serves_cell_0 = PCM_NONE;

	pcm_for_each_bit(entry, pcm_ecp_active(table, meta)) {
		u32 target = pcm_ecp_pointer(table, meta, entry);

		if (target == cell)
			unused &= ~pcm_mask(entry + 1);
		if (target)
			used |= BIT_ULL(entry);
		else
			serves_cell_0 = entry;
	}
	if (serves_cell_0 != PCM_NONE && cell_0_wrong)
		used |= BIT_ULL(serves_cell_0);
	return unused & ~used;
}

static bool is_active(const struct pcm_ecp_repair *repair, u32 entry)
{
	return pcm_ecp_active(repair->table, repair->meta) & BIT_ULL(entry);
}

static void activate(const struct pcm_ecp_repair *repair, u32 entry)
{
	const struct pcm_ecp_table *table = repair->table;
	u32 marks = pcm_ecp_marks(table);

	if (entry == table->last || !table->counted) {
		pcm_bit_assign(repair->meta,
			       entry == table->last ? pcm_ecp_full_bit(table) : marks + entry,
			       true);
		store(repair);
		return;
	}
	/* A stuck cell rules out some counts; a higher one will do. */
	for (u32 count = entry + 1; count <= table->last && !is_active(repair, entry); count++) {
		pcm_field_assign(repair->meta, marks, order_base_2(table->entries), count);
		store(repair);
	}
}

static noinline __flatten void allocate(const struct pcm_ecp_repair *repair, u32 entry, u32 cell)
{
	if (!is_active(repair, entry))
		activate(repair, entry);
	if (is_active(repair, entry)) {
		pcm_ecp_set_pointer(repair->table, repair->meta, entry, cell);
		store(repair);
	}
}

static void fetch(const struct pcm_ecp_repair *repair)
{
	if (repair->raw)
		pcm_words_copy(repair->cells, repair->raw, pcm_words(repair->table->cells));
	else
		pcm_line_read(repair->line, repair->cells);
}

__flatten int pcm_ecp_repair(const struct pcm_ecp_repair *repair)
{
	const struct pcm_ecp_table *table = repair->table;
	u64 *meta = repair->meta, tried = 0;

	for (;;) {
		u64 active = pcm_ecp_active(table, meta), usable;
		bool cell_0_wrong;
		u32 cell, entry;

		if (pcm_ecp_set_replacements(table, meta, active, pcm_ecp_all(table),
					     repair->pattern))
			store(repair);
		fetch(repair);
		cell_0_wrong = pcm_bit(repair->cells, 0) != pcm_bit(repair->pattern, 0);
		pcm_ecp_correct(table, meta, active, pcm_ecp_all(table), repair->cells);
		cell = pcm_first_difference(repair->cells, repair->pattern,
					    pcm_words(table->cells));
		if (cell == PCM_NONE)
			return 0;

		usable = usable_entries(table, meta, cell, cell_0_wrong) & ~tried;
		if (!usable)
			return -EIO;
		entry = __ffs64(usable);
		allocate(repair, entry, cell);
		/* The full bit also activates entries whose own mark is stuck. */
		tried = (entry == table->last ? 0 : tried) | BIT_ULL(entry);
	}
}

static u32 replacement_rate(const struct pcm_forecast *forecast, u32 cell)
{
	return cell < forecast->line->scheme->body_bits ? forecast->cell_rates[cell] :
							  forecast->rate;
}

/* The fastest get a load each. When loads run short, the rest share one at their mean rate. */
void pcm_ecp_load_replacements(const struct pcm_ecp_table *table, struct pcm_forecast *forecast,
			       enum pcm_part part, const u64 *meta, const u64 *stuck_meta,
			       struct pcm_ecp_span span)
{
	u64 left = pcm_ecp_active(table, meta);
	u32 rates[PCM_ECP_MAX_ENTRIES], entry;

	if (!forecast->cell_rates) {
		pcm_ecp_mark_replacements(table, meta, left, span,
					  pcm_forecast_load(forecast, part, forecast->rate));
		return;
	}
	pcm_for_each_bit(entry, left) {
		u32 cell = pcm_ecp_pointer(table, meta, entry) - span.first;
		bool wears = cell < span.count &&
			     !pcm_bit(stuck_meta, pcm_ecp_replacement(table, entry));

		rates[entry] = wears ? replacement_rate(forecast, cell) : 0;
		left &= ~((u64)!rates[entry] << entry);
	}
	while (left) {
		u32 fastest = __ffs64(left), total = 0;
		u64 chosen = left;

		pcm_for_each_bit(entry, left)
			fastest = rates[entry] > rates[fastest] ? entry : fastest;
		/* One load is kept for a second table. */
		if (forecast->load_count + 2 < PCM_MAX_LOADS)
			chosen = BIT_ULL(fastest);
		pcm_for_each_bit(entry, chosen)
			total += rates[entry];
		pcm_ecp_mark_replacements(table, meta, chosen, span,
					  pcm_forecast_load(forecast, part,
							    total / hweight64(chosen)));
		left &= ~chosen;
	}
}

void pcm_ecp_forecast_exposed(struct pcm_forecast *forecast, const u64 *exposed, bool room)
{
	u32 faults = pcm_words_weight(exposed, forecast->line->scheme->words);

	forecast->failure = PCM_CERTAIN - pcm_chance_of_heads(faults);
	forecast->unsettled = faults && room;
}

__flatten void pcm_ecp_forecast(const struct pcm_ecp_table *table, struct pcm_forecast *forecast,
				u64 *exposed)
{
	const struct pcm_line *line = forecast->line;
	u64 meta[PCM_ECP_MAX_WORDS], stuck_meta[PCM_ECP_MAX_WORDS], active;

	pcm_words_copy(exposed, forecast->stuck, line->scheme->words);
	pcm_line_read_meta(line, meta);
	active = pcm_ecp_active(table, meta);
	if (!active && !forecast->faults)
		return;

	pcm_line_faults(line, PCM_PART_META, stuck_meta);
	pcm_ecp_cover(table, meta, active, pcm_ecp_all(table), stuck_meta, exposed);
	pcm_ecp_load_replacements(table, forecast, PCM_PART_META, meta, stuck_meta,
				  pcm_ecp_all(table));
	pcm_ecp_forecast_exposed(forecast, exposed, pcm_ecp_has_room(table, meta));
}

void pcm_ecp_read(const struct pcm_ecp_table *table, const struct pcm_line *line, u64 *pattern)
{
	u64 meta[PCM_ECP_MAX_WORDS];

	pcm_line_read_meta(line, meta);
	pcm_ecp_correct(table, meta, pcm_ecp_active(table, meta), pcm_ecp_all(table), pattern);
}

int pcm_ecp_write(const struct pcm_ecp_table *table, const struct pcm_line *line,
		  const u64 *pattern, u64 *cells)
{
	u64 meta[PCM_ECP_MAX_WORDS];
	const struct pcm_ecp_repair repair = { .table = table,
					       .line = line,
					       .meta = meta,
					       .pattern = pattern,
					       .cells = cells };

	pcm_line_program(line, pattern);
	pcm_line_read_meta(line, meta);
	return pcm_ecp_repair(&repair);
}

__flatten bool pcm_ecp_update(const struct pcm_ecp_table *table, const struct pcm_line *line,
			      const u64 *pattern, u64 *cells)
{
	u64 meta[PCM_ECP_MAX_WORDS], active;

	pcm_line_read_meta(line, meta);
	active = pcm_ecp_active(table, meta);
	if (pcm_ecp_set_replacements(table, meta, active, pcm_ecp_all(table), pattern))
		pcm_line_store_meta(line, meta);
	pcm_line_read(line, cells);
	pcm_ecp_correct(table, meta, active, pcm_ecp_all(table), cells);
	return pcm_words_equal(cells, pattern, line->scheme->words);
}
