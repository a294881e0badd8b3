// SPDX-License-Identifier: GPL-2.0
#include "trace/detect/headings.h"

#define LONGEST_HEADING 40
#define NONE NR_ROLES

static const struct term {
	const char *words;
	enum role names; /* whatever else is in the heading */
	enum role implies; /* if nothing else names one */
	double seconds, bytes;
} terms[] = {
	{ "timestamp time ts t datetime", ROLE_TIME, NONE },
	{ "operation opcode op type rwbs rw r/w direction command cmd action", ROLE_OP, NONE },
	{ "offset address addr position pos", ROLE_OFFSET, NONE },
	{ "lba lbn", ROLE_OFFSET, NONE, .bytes = TRACE_SECTOR },
	{ "size length len count", ROLE_SIZE, NONE },
	{ "volume vol device dev disk lun asu drive namespace nsid file path", ROLE_VOLUME, NONE },
	{ "sectors", NONE, ROLE_SIZE, .bytes = TRACE_SECTOR },
	{ "sector", NONE, ROLE_OFFSET, .bytes = TRACE_SECTOR },
	{ "bytes", NONE, ROLE_SIZE, .bytes = 1 },
	{ "byte b", NONE, NONE, .bytes = 1 },
	{ "kib kb", NONE, NONE, .bytes = 1024 },
	{ "blocks pages", NONE, ROLE_SIZE },
	{ "block page", NONE, ROLE_OFFSET },
	{ "seconds secs sec s", NONE, ROLE_TIME, 1 },
	{ "milliseconds millis msec ms", NONE, ROLE_TIME, 1e-3 },
	{ "microseconds micros usec us \xc2\xb5s \xce\xbcs", NONE, ROLE_TIME, 1e-6 },
	{ "nanoseconds nanos nsec ns", NONE, ROLE_TIME, 1e-9 },
	{ "picoseconds ps", NONE, ROLE_TIME, 1e-12 },
	{ "request req io start first arrival in of number num nr n id name", NONE, NONE },
};

struct meaning {
	enum role names, implies;
	double seconds, bytes;
	bool has_vague_unit;
};

/* Returns false if the term contradicts what came before. */
static bool add_term(struct meaning *meaning, const struct term *term)
{
	if ((term->names != NONE && meaning->names != NONE && term->names != meaning->names) ||
	    (term->bytes && meaning->bytes && term->bytes != meaning->bytes))
		return false;
	meaning->names = min(meaning->names, term->names);
	meaning->implies = min(meaning->implies, term->implies);
	meaning->seconds = term->seconds ?: meaning->seconds;
	meaning->bytes = term->bytes ?: meaning->bytes;
	meaning->has_vague_unit |= term->implies != NONE && !term->seconds && !term->bytes;
	return true;
}

/* Words may run together, as in "OffsetBytes"; but a single letter stands alone: "times". */
static bool understand(const char *text, bool after_gap, struct meaning *meaning)
{
	size_t gap = strspn(text, " _-.()[]/");

	text += gap;
	if (!*text)
		return true;
	for (const struct term *term = terms; term < terms + ARRAY_SIZE(terms); term++) {
		size_t len;

		for (const char *word = term->words; *word; word += len + !!word[len]) {
			struct meaning longer = *meaning;

			len = strcspn(word, " ");
			if (strncmp(text, word, len) || (len == 1 && !gap && !after_gap))
				continue;
			if (add_term(&longer, term) && understand(text + len, false, &longer)) {
				*meaning = longer;
				return true;
			}
		}
	}
	return false;
}

static struct meaning meaning_of(const char *heading)
{
	struct meaning meaning = { NONE, NONE };

	if (strlen(heading) <= LONGEST_HEADING)
		understand(heading, true, &meaning);
	return meaning;
}

enum role heading_role(const char *heading)
{
	struct meaning meaning = meaning_of(heading);

	/* "nr_sector" is the kernel's name for a size. */
	if (meaning.implies == ROLE_OFFSET && (*heading == 'n' && meaning.names == NONE))
		return ROLE_SIZE;
	return meaning.names != NONE ? meaning.names : meaning.implies;
}

double heading_unit(const char *heading, enum role role)
{
	struct meaning meaning = meaning_of(heading);

	if (role == ROLE_TIME)
		return meaning.seconds;
	return meaning.has_vague_unit ? 0 : meaning.bytes;
}
