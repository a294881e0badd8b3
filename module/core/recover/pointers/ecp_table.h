/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A table of error-correcting pointers (Schechter et al., ISCA 2010, section 3).
 *
 * It is N entries, each a pointer and a replacement cell, then a full bit. Until the
 * full bit is set, the last entry's cells say which other entries are active: one bit
 * each or, if they are too few for that, a count. Where two entries name the same cell
 * the higher wins, which is how a failed replacement cell is repaired.
 */
#ifndef PCM_RECOVER_POINTERS_ECP_TABLE_H
#define PCM_RECOVER_POINTERS_ECP_TABLE_H

#include "core/recover/forecast.h"

#define PCM_ECP_MAX_ENTRIES 64
/* Room for the largest table, and for a few cells of its owner's after it. */
#define PCM_ECP_MAX_WORDS (pcm_words(PCM_ECP_MAX_ENTRIES * 20) + 1)

struct pcm_ecp_table {
	u32 entries;
	u32 cells; /* that it protects */
	u32 pointer_bits;
	u32 entry_bits;
	u32 last; /* index of the last entry */
	bool counted;
};

/* Returns the table's size in bits. */
u32 pcm_ecp_table_init(struct pcm_ecp_table *table, u32 entries, u32 cells);

static inline u32 pcm_ecp_full_bit(const struct pcm_ecp_table *table)
{
	return table->entries * table->entry_bits;
}

static inline u32 pcm_ecp_marks(const struct pcm_ecp_table *table)
{
	return table->last * table->entry_bits;
}

static inline u32 pcm_ecp_replacement(const struct pcm_ecp_table *table, u32 entry)
{
	return entry * table->entry_bits + table->pointer_bits;
}

static inline u32 pcm_ecp_pointer(const struct pcm_ecp_table *table, const u64 *meta, u32 entry)
{
	return pcm_field(meta, entry * table->entry_bits, table->pointer_bits);
}

static inline void pcm_ecp_set_pointer(const struct pcm_ecp_table *table, u64 *meta, u32 entry,
				       u32 cell)
{
	pcm_field_assign(meta, entry * table->entry_bits, table->pointer_bits, cell);
}

static __always_inline u64 pcm_ecp_active(const struct pcm_ecp_table *table, const u64 *meta)
{
	u64 marks;

	if (pcm_bit(meta, pcm_ecp_full_bit(table)))
		return pcm_mask(table->entries);
	if (!table->last)
		return 0;
	marks = pcm_field(meta, pcm_ecp_marks(table), table->entry_bits);
	if (table->counted)
		marks = pcm_mask(marks & pcm_mask(order_base_2(table->entries)));
	return marks & pcm_mask(table->last);
}

static inline bool pcm_ecp_has_room(const struct pcm_ecp_table *table, const u64 *meta)
{
	return pcm_ecp_active(table, meta) != pcm_mask(table->entries);
}

/* The @count cells from @first, out of all that a table protects. */
struct pcm_ecp_span {
	u32 first, count;
};

static inline struct pcm_ecp_span pcm_ecp_all(const struct pcm_ecp_table *table)
{
	return (struct pcm_ecp_span){ 0, table->cells };
}

/* Here @cells, @pattern and @exposed hold just the span, and only the @entries given count. */

void pcm_ecp_correct(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
		     struct pcm_ecp_span span, u64 *cells);
/* Returns whether any changed. */
bool pcm_ecp_set_replacements(const struct pcm_ecp_table *table, u64 *meta, u64 entries,
			      struct pcm_ecp_span span, const u64 *pattern);
/* For forecasts: a cell with an entry is @exposed only if its replacement cell is stuck. */
void pcm_ecp_cover(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
		   struct pcm_ecp_span span, const u64 *stuck_meta, u64 *exposed);
/* For forecasts: adds to @mask the replacement cells that writes to the span wear. */
void pcm_ecp_mark_replacements(const struct pcm_ecp_table *table, const u64 *meta, u64 entries,
			       struct pcm_ecp_span span, u64 *mask);
/* Adds the wear of the active ones to a forecast, each at the rate of the cell that it replaces. */
void pcm_ecp_load_replacements(const struct pcm_ecp_table *table, struct pcm_forecast *forecast,
			       enum pcm_part part, const u64 *meta, const u64 *stuck_meta,
			       struct pcm_ecp_span span);

struct pcm_ecp_repair {
	const struct pcm_ecp_table *table;
	const struct pcm_line *line;
	/* Programs @meta, and leaves in it what the cells hold. If NULL, it is the line's. */
	void (*store)(const struct pcm_ecp_repair *repair);
	void *context;
	u64 *meta; /* as the cells hold it */
	const u64 *pattern;
	const u64 *raw; /* what the protected cells hold. If NULL, they are the line's. */
	u64 *cells; /* left as they decode */
};

/* Updates and allocates entries until the cells decode to the pattern, or returns -EIO. */
int pcm_ecp_repair(const struct pcm_ecp_repair *repair);

/* Sets the forecast's failure from the faults left @exposed, which are unsettled given @room. */
void pcm_ecp_forecast_exposed(struct pcm_forecast *forecast, const u64 *exposed, bool room);

/* A scheme's ops, for a table that starts its line's metadata. @cells and @exposed are outputs. */
void pcm_ecp_read(const struct pcm_ecp_table *table, const struct pcm_line *line, u64 *pattern);
void pcm_ecp_forecast(const struct pcm_ecp_table *table, struct pcm_forecast *forecast,
		      u64 *exposed);
int pcm_ecp_write(const struct pcm_ecp_table *table, const struct pcm_line *line,
		  const u64 *pattern, u64 *cells);
/* Follows the programming of a @pattern, with the entries in use. Returns whether they suffice. */
bool pcm_ecp_update(const struct pcm_ecp_table *table, const struct pcm_line *line,
		    const u64 *pattern, u64 *cells);

#endif
