/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Block cooperation (Khavari Tavana et al., DATE 2017, section III): which lines of a
 * page work together. How they do it is the scheme's business.
 *
 * Each line's metadata has three state cells and a link. A group is a ring of links:
 *
 *	co-op -> shared+ -> ... -> shared+ -> shared -> back to co-op
 *
 * The cells are the only record. A line that is not on such a ring is alone, whatever
 * its stuck state cells say.
 *
 * Invariant: a write that returns 0 leaves every other line of the page as it read
 * before. Regrouping proves that by decoding the whole page.
 * Locking: the caller owns the page.
 */
#ifndef PCM_RECOVER_COOP_H
#define PCM_RECOVER_COOP_H

#include "core/recover/recover.h"

#define PCM_COOP_STATE_BITS 3
#define PCM_COOP_MAX_MEMBERS 32

enum pcm_coop_level {
	PCM_COOP_OFF,
	PCM_COOP_SINGLE,
	PCM_COOP_MULTI
};

/* The first two state cells. The third is set once the line has a burden. */
enum pcm_coop_role {
	PCM_COOP_PRIVATE,
	PCM_COOP_SHARED,
	PCM_COOP_SHARED_PLUS,
	PCM_COOP_CO_OP
};

/* The co-op line, then its helpers in the order of the ring; or one line alone. */
struct pcm_coop_group {
	u32 count;
	u8 line[PCM_COOP_MAX_MEMBERS];
};

/**
 * struct pcm_coop_ops - how a scheme's lines help each other
 * @store: Stores and verifies the pattern of every member; line i's is at word i * ``words``
 *	of ``patterns``. ``line`` is the first member. The state cells and the link of a line that
 *	is not private must be kept, and other lines left alone. After a regrouping the cells
 *	still hold the old layout. Returns 0; -ENOSPC to ask for a helper; -EIO if none would do;
 *	or the position in the group of a helper that must leave.
 * @burden: Returns the faults that the line is known to have, or %PCM_NONE if it is fit to
 *	help nobody. Forecasts call it too, so it must change nothing.
 * @recast: Optional. Edits a line's metadata, as its group changes, to suit its next role.
 *
 * They are called from pcm_coop_write(), whose caller owns the page.
 */
struct pcm_coop_ops {
	int (*store)(const struct pcm_line *line, const struct pcm_coop_group *group,
		     const u64 *patterns);
	u32 (*burden)(const struct pcm_line *line);
	void (*recast)(const struct pcm_line *line, u64 *meta, enum pcm_coop_role role);
};

struct pcm_coop {
	/* Set by the scheme. */
	u64 level;
	const struct pcm_coop_ops *ops;
	u32 state_at, link_at; /* bits of a line's metadata; a private line needs no link */
	u32 max_members; /* of a group, if the level is multi */
	u32 max_tries; /* helpers that one request may try */
	u64 rationed; /* those are all that a page has in its life; its metadata counts them */
	bool ranked; /* a helper is worth replacing only by one with less of a burden */

	u32 link_bits;
	size_t patterns, meta;
};

extern const char *const pcm_coop_levels[];

/* The coop= option, for a u64 at @at in the scheme's state. */
#define PCM_COOP_OPTION(at)                                                                        \
	{                                                                                          \
		.key = "coop",                                                                     \
		.help = "A failing line gets help from one other line, or from many",              \
		.preset = "off", .type = &pcm_type_word, .offset = (at), .words = pcm_coop_levels, \
	}

static inline u32 pcm_coop_link_bits(const struct pcm_scheme *scheme)
{
	return order_base_2(scheme->lines);
}

/* Call it once scheme->meta_bits is set. Refuses a page of too many or too few lines. */
int pcm_coop_init(struct pcm_coop *coop, struct pcm_scheme *scheme, struct pcm_text *err);

enum pcm_coop_role pcm_coop_role(const struct pcm_coop *coop, const struct pcm_line *line);
void pcm_coop_group(const struct pcm_coop *coop, const struct pcm_line *line,
		    struct pcm_coop_group *group);

/* A scheme's whole ->write. Partners are decoded through its ->read. */
int pcm_coop_write(const struct pcm_coop *coop, const struct pcm_line *line, const u64 *pattern);

/* For forecasts: the group as a mask of lines, and whether a request would find a candidate. */
u64 pcm_coop_members(const struct pcm_coop_group *group);
bool pcm_coop_has_candidate(const struct pcm_coop *coop, const struct pcm_line *line,
			    const struct pcm_coop_group *group);

#endif
