// SPDX-License-Identifier: GPL-2.0
#include "core/base/number.h"
#include "pcmctl/cli/fail.h"
#include "trace/detect/columns.h"
#include "trace/detect/headings.h"
#include "trace/format.h"

#define COLUMNS_SIZE 1024

const char *const role_names[NR_ROLES] = { "time", "op", "offset", "size", "volume", "action" };
static const char *const mark_names[] = { "read", "write", "discard" };

struct item {
	const char *key;
	char *value;
};

static _Noreturn void refuse(const struct item *item, const char *reason)
{
	die_usage("--columns %s=%s: %s", item->key, item->value, reason);
}

static double parse_unit(const struct item *item, enum role role, const char *word)
{
	double unit = heading_unit(word, role);
	u64 bytes;

	if (role == ROLE_TIME && !unit && isdigit((unsigned char)*word))
		unit = atoi(word) * heading_unit(word + strspn(word, "0123456789"), role);
	if (role == ROLE_TIME && !(unit > 0))
		refuse(item,
		       "the unit of a time is s, ms, us, ns or ps, or a multiple such as 100ns");
	if (role != ROLE_TIME && role != ROLE_OFFSET && role != ROLE_SIZE)
		refuse(item, "it takes no unit");
	if (!unit && (pcm_parse_size(word, &bytes) || !bytes || bytes > U32_MAX))
		refuse(item, "the unit is bytes, sectors, or a block's size such as 4K");
	return unit ?: bytes;
}

static u32 find_column(const struct item *item, const char *name, const struct trace_row *header)
{
	u32 found = 0;

	if (word_is_whole(name)) {
		if (strlen(name) > 3 || !atoi(name) || atoi(name) > TRACE_MAX_WORDS)
			refuse(item, "columns are numbered from 1 to 256");
		return atoi(name);
	}
	for (u32 i = 0; header && i < header->count; i++) {
		if (!row_word_is(header, i, name))
			continue;
		if (found)
			refuse(item, "two columns have that name; give its number");
		found = i + 1;
	}
	if (!found)
		refuse(item, header ?
				     "the header has no column of that name" :
				     "no header is over all the columns; give the column's number");
	return found;
}

static void place(struct layout *layout, enum role role, const struct item *item,
		  const struct trace_row *header)
{
	char name[COLUMNS_SIZE], *unit;

	strscpy(name, item->value, sizeof(name));
	unit = strrchr(name, ':');
	if (unit) {
		*unit++ = '\0';
		layout->unit[role] = parse_unit(item, role, unit);
	}
	if (role == ROLE_VOLUME)
		layout->subvolume = 0;
	layout->at[role] = strcmp(name, "none") ? find_column(item, name, header) : 0;
}

static bool apply_special(struct layout *layout, const struct item *item)
{
	for (u32 kind = 0; kind < ARRAY_SIZE(mark_names); kind++) {
		if (strcmp(item->key, mark_names[kind]))
			continue;
		if (strscpy(layout->marks[kind], item->value, MARKS_SIZE) < 0)
			refuse(item, "that is too long");
		/* Of 0 and 1, the one settles the other. */
		if (kind != ACCESS_DISCARD && word_is_among(item->value, "0/1") &&
		    word_is_among(layout->marks[!kind], "/0/1"))
			strscpy(layout->marks[!kind], *item->value == '0' ? "1" : "0", MARKS_SIZE);
		return true;
	}
	if (!strcmp(item->key, "bytes")) {
		if (pcm_parse_size(item->value, &layout->fixed_size) || !layout->fixed_size ||
		    layout->fixed_size > TRACE_MAX_LEN)
			refuse(item, "expected the size of every request, such as 64 or 4K");
		return true;
	}
	if (strcmp(item->key, "rest"))
		return false;
	if (strcmp(item->value, "ignore"))
		refuse(item, "allowed: rest=ignore");
	layout->has_extras = true;
	return true;
}

static u32 apply_item(struct layout *layout, const struct item *item,
		      const struct trace_row *header)
{
	if (apply_special(layout, item))
		return strcmp(item->key, "bytes") ? 0 : BIT_ULL(ROLE_SIZE);
	if (!strcmp(item->key, "op") && !strcmp(item->value, "all-writes")) {
		layout->only_writes = true;
		return BIT_ULL(ROLE_OP);
	}
	for (enum role role = 0; role < NR_ROLES; role++) {
		if (strcmp(item->key, role_names[role]))
			continue;
		place(layout, role, item, header);
		return BIT_ULL(role);
	}
	refuse(item,
	       "allowed: time, op, offset, size, volume, action, read, write, discard, bytes, rest");
}

u32 columns_apply(struct layout *layout, const char *columns, const struct trace_row *header)
{
	char copy[COLUMNS_SIZE], *rest = copy;
	bool is_named[ACCESS_DISCARD] = {};
	u32 given = 0, roles;
	struct item item;

	if (strscpy(copy, columns, sizeof(copy)) < 0)
		die_usage("--columns: longer than %u characters", COLUMNS_SIZE - 1);
	for (char *c = copy; *c; c++)
		*c = tolower((unsigned char)*c);
	while ((item.value = strsep(&rest, ","))) {
		item.value += strspn(item.value, " ");
		item.key = strsep(&item.value, "=");
		if (!item.value || !*item.value)
			die_usage(
				"--columns %s: expected KEY=COLUMN[:UNIT], as in offset=3:sectors",
				item.key);
		roles = apply_item(layout, &item, header);
		if (given & roles)
			refuse(&item, "that is given twice");
		given |= roles;
		for (u32 kind = ACCESS_READ; kind <= ACCESS_WRITE; kind++)
			is_named[kind] |= !strcmp(item.key, mark_names[kind]);
	}
	/* A discard's mark outranks one that was only implied, as 1 is by write=0. */
	for (u32 kind = ACCESS_READ; kind <= ACCESS_WRITE; kind++) {
		if (!word_is_among(layout->marks[kind], layout->marks[ACCESS_DISCARD]))
			continue;
		if (is_named[kind])
			die_usage("--columns %s=%s: that marks a discard too", mark_names[kind],
				  layout->marks[kind]);
		*layout->marks[kind] = '\0';
	}
	return given;
}

static void print_unit(struct pcm_text *text, enum role role, double unit)
{
	static const char *const names[] = { "bytes", "sectors", "s", "ms", "us", "ns", "ps" };

	for (u32 i = 0; i < ARRAY_SIZE(names); i++)
		if (unit == heading_unit(names[i], role))
			return pcm_print(text, ":%s", names[i]);
	pcm_print(text, role == ROLE_TIME ? ":%.0fns" : ":%.0f",
		  role == ROLE_TIME ? unit * 1e9 : unit);
}

void columns_print(struct pcm_text *text, const struct layout *layout)
{
	const char *comma = "";

	for (enum role role = 0; role < NR_ROLES; role++) {
		if (!layout->at[role])
			continue;
		pcm_print(text, "%s%s=%u", comma, role_names[role], layout->at[role]);
		if (layout->unit[role])
			print_unit(text, role, layout->unit[role]);
		comma = ",";
	}
	if (*layout->marks[ACCESS_WRITE])
		pcm_print(text, ",write=%s", layout->marks[ACCESS_WRITE]);
}
