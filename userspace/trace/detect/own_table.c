// SPDX-License-Identifier: GPL-2.0
#include "pcmctl/input/rows.h"
#include "trace/detect/columns.h"
#include "trace/detect/headings.h"
#include "trace/detect/own_table.h"

/* Whole numbers that grow faster than this from row to row are hardly seconds. */
#define MOST_SECONDS_A_ROW 10

#define LETTER(letter) BIT_ULL((letter) - 'a')

#define for_each_data_row(row, sample)    \
	for (u32 index = (sample)->first; \
	     index < (sample)->count && (row = sample_row(sample, index, &table_format)); index++)

bool names_columns(const struct trace_row *header)
{
	u32 roles = 0;

	for (u32 i = 0; header && i < header->count; i++)
		roles |= BIT_ULL(heading_role(header->words[i])) & ~BIT_ULL(NR_ROLES);
	return roles & (BIT_ULL(ROLE_OFFSET) | BIT_ULL(ROLE_SIZE)) && roles & (roles - 1);
}

static bool is_taken(const struct layout *layout, u32 column)
{
	for (enum role role = 0; role < NR_ROLES; role++)
		if (layout->at[role] == column)
			return true;
	return false;
}

/* blkparse prints each request as Q, D and C, which would count three times. */
static bool holds_block_events(struct sample *sample, u32 column)
{
	const struct trace_row *row;
	u32 seen = 0;

	for_each_data_row(row, sample) {
		const char *word = row_word(row, column - 1);

		if (!word_is_among(word, "q/d/c/a/b/f/g/i/m/p/r/s/t/u/ut/x/"))
			return false;
		seen |= *word ? LETTER(*word) : 0;
	}
	if (seen & LETTER('q'))
		return seen & (LETTER('d') | LETTER('c'));
	if (seen & LETTER('d') && seen & LETTER('c'))
		sample_fail(
			sample, sample->first,
			"column %u may hold blkparse's events; add action=%u or action=none to --columns",
			column, column);
	return false;
}

static void place_by_header(struct layout *layout, struct sample *sample, u32 given)
{
	const struct trace_row *header = sample_header(sample);

	for (u32 column = 1; header && column <= header->count; column++) {
		enum role role = heading_role(header->words[column - 1]);

		if (role == NR_ROLES || given & BIT_ULL(role) || is_taken(layout, column))
			continue;
		if (layout->at[role])
			sample_fail(
				sample, sample->first,
				"both '%.40s' and '%.40s' may be the %s; give --columns %s=%u or %s=%u",
				header->words[layout->at[role] - 1], header->words[column - 1],
				role_names[role], role_names[role], layout->at[role],
				role_names[role], column);
		layout->at[role] = column;
	}
	for (enum role role = 0; header && role < NR_ROLES; role++)
		if (layout->at[role] && !layout->unit[role])
			layout->unit[role] = heading_unit(row_word(header, layout->at[role] - 1),
							  role);
}

static void settle_time(struct layout *layout, struct sample *sample, bool is_given,
			struct pcm_text *doubt)
{
	u32 column = layout->at[ROLE_TIME], rows = sample->count - sample->first;
	double first = INFINITY, last = 0;
	bool has_fraction = false, has_dates = true;
	const struct trace_row *row;

	if (!column || layout->unit[ROLE_TIME])
		return;
	for_each_data_row(row, sample) {
		const char *word = row_word(row, column - 1);

		has_dates &= strlen(word) > 10 && word[4] == '-' && strchr(word, ':');
		has_fraction |= word_is_number(word) && !word_is_whole(word);
		first = fmin(first, atof(word));
		last = fmax(last, atof(word));
	}
	if (has_dates) {
		layout->unit[ROLE_TIME] = 1;
	} else if (is_given && (has_fraction || last - first <= rows * MOST_SECONDS_A_ROW)) {
		layout->unit[ROLE_TIME] = 1;
		pcm_print(doubt, "its times are taken as seconds; say so, or otherwise, with ");
		pcm_print(doubt, "time=%u:s|ms|us|ns in --columns", column);
	} else {
		layout->at[ROLE_TIME] = 0;
		pcm_print(doubt, "its times have no unit, so it has no rate; ");
		pcm_print(doubt, "give --columns time=%u:s|ms|us|ns", column);
	}
}

static void list_what_is_open(struct pcm_text *open, const struct layout *layout,
			      struct sample *sample)
{
	const struct trace_row *row = sample_row(sample, sample->first, &table_format);
	u32 op = layout->at[ROLE_OP];

	if (!op && !layout->only_writes)
		pcm_print(open, ",op=COLUMN|all-writes");
	if (op && word_is_among(row_word(row, op - 1), "0/1") && !*layout->marks[ACCESS_WRITE])
		pcm_print(open, ",write=0|1");
	for (enum role role = ROLE_OFFSET; role <= ROLE_SIZE; role++) {
		if (role == ROLE_SIZE && layout->fixed_size)
			continue;
		if (!layout->at[role])
			pcm_print(open, ",%s=COLUMN:bytes|sectors", role_names[role]);
		else if (!layout->unit[role])
			pcm_print(open, ",%s=%u:bytes|sectors", role_names[role], layout->at[role]);
	}
}

static void check_places(const struct layout *layout, struct sample *sample)
{
	for (enum role role = 0; role < NR_ROLES; role++) {
		if (layout->at[role] > layout->width)
			sample_fail(sample, sample->first,
				    "--columns %s=%u: the row has only %u fields", role_names[role],
				    layout->at[role], layout->width);
		for (enum role other = 0; other < role; other++)
			if (layout->at[role] && layout->at[role] == layout->at[other])
				sample_fail(sample, sample->first,
					    "column %u is both the %s and the %s", layout->at[role],
					    role_names[other], role_names[role]);
	}
}

static void check_layout(const struct layout *layout, struct sample *sample, bool has_columns,
			 const char *alternative)
{
	PCM_DEFINE_TEXT(open, PCM_ERROR_SIZE);

	check_places(layout, sample);
	list_what_is_open(&open, layout, sample);
	if (open.len)
		sample_fail(sample, sample->first,
			    "the table can be read in more than one way; %s %s%s",
			    has_columns ? "--columns also needs" : "choose with --columns",
			    open.buf + 1, alternative);
}

/* A header that is narrower than the rows may have its names over the wrong columns. */
static const struct trace_row *header_for_names(struct sample *sample)
{
	u32 width = sample_row(sample, sample->first, &table_format)->count;
	const struct trace_row *header = sample_header(sample);

	return header && header->seen >= width ? header : NULL;
}

void own_table_layout(struct layout *layout, struct sample *sample, const char *columns,
		      const char *alternative, struct pcm_text *time_doubt)
{
	const struct trace_row *header;
	u32 given = 0;

	*layout = (struct layout){};
	if (columns)
		given = columns_apply(layout, columns, header_for_names(sample));
	layout->width = sample_row(sample, sample->first, &table_format)->seen;
	for (u32 column = 1; column <= layout->width && !(given & BIT_ULL(ROLE_ACTION)); column++)
		if (!layout->at[ROLE_ACTION] && !is_taken(layout, column) &&
		    holds_block_events(sample, column))
			layout->at[ROLE_ACTION] = column;
	/* Under a header, a first row that is too wide is as wrong as any other. */
	header = sample_header(sample);
	if (names_columns(header)) {
		layout->width = header->count;
		layout->ends_in_remark = is_for_remarks(header->words[header->count - 1]);
	}
	place_by_header(layout, sample, given);
	check_layout(layout, sample, columns, alternative);
	settle_time(layout, sample, given & BIT_ULL(ROLE_TIME), time_doubt);
}

void change_layout(struct layout *layout, struct sample *sample, const char *columns)
{
	columns_apply(layout, columns, header_for_names(sample));
	check_places(layout, sample);
	if (!layout->at[ROLE_OP] || !layout->at[ROLE_OFFSET] || !layout->at[ROLE_SIZE])
		sample_fail(sample, sample->first, "--columns: op, offset and size cannot be none");
}
