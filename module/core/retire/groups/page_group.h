/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Faulty pages that cover for each other: a mirror pair, or two to four data pages with one
 * or two pages of parity in controller RAM. Members are used raw.
 *
 * Invariants: a member with a tenant holds the tenant's data in every byte that its vector
 * does not mark. Parity covers those members only; the others count as zeros. Among them, no
 * byte is faulty more often than the group tolerates. A pair's tenant is that of its first page.
 *
 * Locking: a group's lock guards its members' cells, vectors and tenants, its parity, and
 * @broken. The disk being exclusive serves as well, and only then do groups come and go.
 */
#ifndef PCM_RETIRE_GROUPS_PAGE_GROUP_H
#define PCM_RETIRE_GROUPS_PAGE_GROUP_H

#include "core/recover/raw.h"
#include "core/retire/retire.h"

#define PCM_MAX_PARITIES 2

struct pcm_group_shape {
	u32 size;
	u32 parities; /* 0 for a mirror pair */
	u32 limit; /* faulty bytes that a member may have */
};

/* A page that its scheme has given up on. */
struct pcm_member {
	u64 *vector; /* of faulty bytes */
	u32 faults; /* set in @vector */
	u32 leader; /* the first page of its group */
	u32 position; /* among the candidates or the vacancies, or PCM_NONE */
	u32 evicted; /* the slot that it last had to give up, or PCM_NONE */
	u32 next_pending;
};

struct pcm_page_group {
	struct mutex lock; /* see above */
	struct pcm_group_shape shape;
	u32 pages[PCM_MAX_GROUP];
	bool broken; /* has met a fault that it cannot bear; readable until it is disbanded */
	u64 *parity[PCM_MAX_PARITIES];
	u64 loaded_at; /* the buffer's count of loads when its parity last came in, or 0 */
};

struct pcm_group_table {
	struct pcm_policy *policy;
	struct pcm_table members; /* of struct pcm_member, by page */
	struct pcm_table groups; /* of struct pcm_page_group, by leader */
	size_t buffer;
	bool ideal; /* any pages are compatible, so no data can be stored */
};

int pcm_group_table_init(struct pcm_group_table *groups, struct pcm_policy *policy);
void pcm_group_table_exit(struct pcm_group_table *groups);

static inline struct pcm_member *pcm_member(const struct pcm_group_table *groups, u32 page)
{
	return pcm_table_peek(&groups->members, page);
}

static inline struct pcm_page_group *pcm_page_group_of(const struct pcm_group_table *groups,
						       u32 page)
{
	return pcm_table_peek(&groups->groups, pcm_member(groups, page)->leader);
}

static inline bool pcm_is_among(const u32 *pages, u32 count, u32 page)
{
	while (count--)
		if (pages[count] == page)
			return true;
	return false;
}

/* The slots that a group can hold, one on each of its first pages. */
static inline u32 pcm_group_shape_slots(const struct pcm_group_shape *shape)
{
	return shape->parities ? shape->size : 1;
}

/* The page whose tenant has its data on @page. */
static inline u32 pcm_page_group_holder(const struct pcm_page_group *group, u32 page)
{
	return group->shape.parities ? page : group->pages[0];
}

/* Gives a page its vector, and fills that in with one test write. */
struct pcm_member *pcm_member_add(struct pcm_group_table *groups, struct pcm_io *io, u32 page);
/* Another test write. The page must hold no data. */
void pcm_member_probe(struct pcm_group_table *groups, struct pcm_io *io, u32 page);

/* The first byte that is faulty in more of the pages than @parities can bear, or PCM_NONE. */
u32 pcm_first_clash(const struct pcm_group_table *groups, const u32 *pages, u32 count,
		    u32 parities);
/* Whether the members are still compatible, and within their limit. */
bool pcm_page_group_is_sound(const struct pcm_group_table *groups,
			     const struct pcm_page_group *group);

struct pcm_page_group *pcm_page_group_create(struct pcm_group_table *groups, struct pcm_io *io,
					     const struct pcm_group_shape *shape, const u32 *pages);
void pcm_page_group_destroy(struct pcm_group_table *groups, struct pcm_page_group *group);

/* In these, @page is a holder. */

void pcm_page_group_read(const struct pcm_group_table *groups, u32 page, u64 *data);
/* Takes the page's @data out of the parity. */
void pcm_page_group_forget(const struct pcm_group_table *groups, u32 page, const u64 *data);
/*
 * Writes a page that the parity does not cover, and covers it. Returns false instead if a
 * new fault has made the group unsound. The other members are intact either way.
 */
bool pcm_page_group_store(struct pcm_group_table *groups, struct pcm_io *io, u32 page,
			  const u64 *data);

/* Whether the copies agree, or the parity is that of the data. Needs two pages of @buffer. */
bool pcm_page_group_is_consistent(const struct pcm_group_table *groups, struct pcm_io *io,
				  const struct pcm_page_group *group, u64 *buffer);

#endif
