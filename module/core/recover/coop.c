// SPDX-License-Identifier: GPL-2.0
#include "core/recover/coop.h"

#define ROLE_BITS 2
/* Sets of lines are one word. */
#define MAX_LINES 64

const char *const pcm_coop_levels[] = { "off", "single", "multi", NULL };

int pcm_coop_init(struct pcm_coop *coop, struct pcm_scheme *scheme, struct pcm_text *err)
{
	if (scheme->lines < 2 || scheme->lines > MAX_LINES)
		return pcm_refuse(err, "coop needs 2 to %u lines a page, and line=%llu makes %u",
				  MAX_LINES, scheme->env->config.line, scheme->lines);
	if (coop->level == PCM_COOP_SINGLE)
		coop->max_members = 2;
	if (coop->rationed)
		scheme->page_meta_bits = fls64(coop->max_tries);
	scheme->fails_slowly = true;
	scheme->couples_lines = true;
	coop->link_bits = pcm_coop_link_bits(scheme);
	coop->patterns = pcm_scratch_reserve(scheme->env,
					     (scheme->lines + 1) * scheme->words * sizeof(u64));
	coop->meta = pcm_scratch_reserve(scheme->env, pcm_words(scheme->meta_bits) * sizeof(u64));
	return 0;
}

static u32 meta_field(const struct pcm_line *line, u32 index, u32 at, u32 width)
{
	const struct pcm_area *meta = &line->scheme->meta;
	u32 word = meta->first + index * meta->words + at / 64;
	u64 bits[2] = { *pcm_cells_at(line->page, word) };

	if (at % 64 + width > 64)
		bits[1] = *pcm_cells_at(line->page, word + 1);
	return pcm_field(bits, at % 64, width);
}

static enum pcm_coop_role role_of(const struct pcm_coop *coop, const struct pcm_line *line,
				  u32 index)
{
	return meta_field(line, index, coop->state_at, ROLE_BITS);
}

enum pcm_coop_role pcm_coop_role(const struct pcm_coop *coop, const struct pcm_line *line)
{
	return role_of(coop, line, line->index);
}

static u32 link_of(const struct pcm_coop *coop, const struct pcm_line *line, u32 index)
{
	return meta_field(line, index, coop->link_at, coop->link_bits);
}

static enum pcm_coop_role role_at(const struct pcm_coop_group *group, u32 position)
{
	if (group->count == 1)
		return PCM_COOP_PRIVATE;
	if (!position)
		return PCM_COOP_CO_OP;
	return position == group->count - 1 ? PCM_COOP_SHARED : PCM_COOP_SHARED_PLUS;
}

u64 pcm_coop_members(const struct pcm_coop_group *group)
{
	u64 members = 0;

	for (u32 i = 0; i < group->count; i++)
		members |= BIT_ULL(group->line[i]);
	return members;
}

/* Follows the links to a co-op line, and from there round the ring. */
static bool find_ring(const struct pcm_coop *coop, const struct pcm_line *line,
		      struct pcm_coop_group *group)
{
	enum pcm_coop_role role;
	u32 at = line->index;

	for (u32 steps = 0; (role = role_of(coop, line, at)) != PCM_COOP_CO_OP; steps++) {
		if (role == PCM_COOP_PRIVATE || steps == coop->max_members)
			return false;
		at = link_of(coop, line, at);
	}
	group->line[0] = at;
	group->count = 1;
	do {
		at = link_of(coop, line, at);
		role = role_of(coop, line, at);
		if (group->count == coop->max_members ||
		    (role != PCM_COOP_SHARED && role != PCM_COOP_SHARED_PLUS))
			return false;
		group->line[group->count++] = at;
	} while (role == PCM_COOP_SHARED_PLUS);
	return link_of(coop, line, at) == group->line[0] &&
	       pcm_coop_members(group) & BIT_ULL(line->index);
}

void pcm_coop_group(const struct pcm_coop *coop, const struct pcm_line *line,
		    struct pcm_coop_group *group)
{
	if (find_ring(coop, line, group))
		return;
	group->count = 1;
	group->line[0] = line->index;
}

static void cast(const struct pcm_coop *coop, const struct pcm_line *any, u32 index,
		 enum pcm_coop_role role, u32 link)
{
	const struct pcm_line line = pcm_sibling(any, index);
	u64 *meta = pcm_scratch(line.io, coop->meta);

	pcm_line_read_meta(&line, meta);
	if (coop->ops->recast)
		coop->ops->recast(&line, meta, role);
	pcm_field_assign(meta, coop->state_at, ROLE_BITS, role);
	if (role != PCM_COOP_PRIVATE)
		pcm_field_assign(meta, coop->link_at, coop->link_bits, link);
	pcm_line_program_meta(&line, meta);
}

/* Writes @group's ring and makes the lines of @leaving private. Returns whether it reads back. */
static bool regroup(const struct pcm_coop *coop, const struct pcm_line *head,
		    const struct pcm_coop_group *group, u64 leaving)
{
	struct pcm_coop_group found;
	u32 index;

	pcm_for_each_bit(index, leaving & ~pcm_coop_members(group))
		cast(coop, head, index, PCM_COOP_PRIVATE, 0);
	for (u32 i = 0; i < group->count; i++)
		cast(coop, head, group->line[i], role_at(group, i),
		     group->line[(i + 1) % group->count]);
	pcm_coop_group(coop, head, &found);
	return found.count == group->count && !memcmp(found.line, group->line, group->count);
}

static void remove_member(struct pcm_coop_group *group, u32 position)
{
	group->count--;
	memmove(group->line + position, group->line + position + 1, group->count - position);
}

static void disjoin(const struct pcm_coop *coop, const struct pcm_line *head,
		    struct pcm_coop_group *group, u32 position)
{
	u64 members = pcm_coop_members(group);

	remove_member(group, position);
	if (regroup(coop, head, group, members))
		return;
	/* A stuck cell keeps the ring from closing, so start afresh. */
	group->count = 1;
	regroup(coop, head, group, members);
}

static u32 burden_of(const struct pcm_coop *coop, const struct pcm_line *any, u32 index)
{
	const struct pcm_line line = pcm_sibling(any, index);

	return coop->ops->burden(&line);
}

static bool is_faulty(const struct pcm_coop *coop, const struct pcm_line *line, u32 index)
{
	return meta_field(line, index, coop->state_at + ROLE_BITS, 1);
}

/* The position of the helper that would make way for a new one, or 0 if there is room. */
static u32 helper_to_replace(const struct pcm_coop *coop, const struct pcm_line *line,
			     const struct pcm_coop_group *group)
{
	u32 worst = 0, most = 0;

	for (u32 i = 1; group->count == coop->max_members && i < group->count; i++) {
		u32 burden = burden_of(coop, line, group->line[i]);

		if (burden >= most) {
			most = burden;
			worst = i;
		}
	}
	return worst;
}

/* The private line with the least burden; among equals, one that has never had any. */
static u32 find_candidate(const struct pcm_coop *coop, const struct pcm_line *line,
			  const struct pcm_coop_group *group, u64 tried)
{
	u32 replaced = helper_to_replace(coop, line, group), best = PCM_NONE, index;
	u64 least = 2ULL * PCM_NONE;

	if (replaced && coop->ranked)
		least = 2ULL * burden_of(coop, line, group->line[replaced]);
	pcm_for_each_bit(index, pcm_mask(line->scheme->lines) & ~tried & ~pcm_coop_members(group)) {
		u64 rank;

		if (role_of(coop, line, index) != PCM_COOP_PRIVATE)
			continue;
		rank = 2ULL * burden_of(coop, line, index) + is_faulty(coop, line, index);
		if (rank < least) {
			least = rank;
			best = index;
		}
	}
	return best;
}

/* The helpers that the page has tried in its life, if it counts them. */
static u64 tries_spent(const struct pcm_coop *coop, const struct pcm_line *line)
{
	u64 spent = 0;

	if (coop->rationed)
		pcm_line_read_page_meta(line, &spent);
	return spent;
}

/* Counts one more try of a request, unless it or its page has none left. */
static bool spend_try(const struct pcm_coop *coop, const struct pcm_line *line, u32 *tries)
{
	u64 spent = tries_spent(coop, line) + 1;

	if ((*tries)++ == coop->max_tries || spent > coop->max_tries)
		return false;
	if (coop->rationed)
		pcm_line_program_page_meta(line, &spent);
	return true;
}

bool pcm_coop_has_candidate(const struct pcm_coop *coop, const struct pcm_line *line,
			    const struct pcm_coop_group *group)
{
	return tries_spent(coop, line) < coop->max_tries &&
	       find_candidate(coop, line, group, 0) != PCM_NONE;
}

/* A join or, behind other helpers, an indirection. Returns false if no line can be had. */
static bool join(const struct pcm_coop *coop, const struct pcm_line *head,
		 const struct pcm_coop_group *group, u64 *tried)
{
	u32 replaced = helper_to_replace(coop, head, group), candidate;

	while ((candidate = find_candidate(coop, head, group, *tried)) != PCM_NONE) {
		struct pcm_coop_group wider = *group;

		*tried |= BIT_ULL(candidate);
		if (replaced)
			remove_member(&wider, replaced);
		wider.line[wider.count++] = candidate;
		if (regroup(coop, head, &wider, pcm_coop_members(group)))
			return true;
		regroup(coop, head, group, BIT_ULL(candidate));
	}
	return false;
}

static int store(const struct pcm_coop *coop, const struct pcm_line *any,
		 const struct pcm_coop_group *group)
{
	const struct pcm_line head = pcm_sibling(any, group->line[0]);
	int ret = coop->ops->store(&head, group, pcm_scratch(any->io, coop->patterns));

	for (u32 i = 0; i < group->count; i++) {
		const struct pcm_line member = pcm_sibling(any, group->line[i]);
		u64 *meta = pcm_scratch(any->io, coop->meta);

		if (is_faulty(coop, any, member.index) || !coop->ops->burden(&member))
			continue;
		pcm_line_read_meta(&member, meta);
		pcm_bit_assign(meta, coop->state_at + ROLE_BITS, true);
		pcm_line_program_meta(&member, meta);
	}
	return ret;
}

static u64 *pattern_of(const struct pcm_coop *coop, const struct pcm_line *line, u32 index)
{
	return (u64 *)pcm_scratch(line->io, coop->patterns) + index * line->scheme->words;
}

/* Decodes the patterns of @lines, to keep them. Returns the lines that were readable. */
static u64 remember(const struct pcm_coop *coop, const struct pcm_line *any, u64 lines)
{
	u32 index;

	pcm_for_each_bit(index, lines) {
		const struct pcm_line line = pcm_sibling(any, index);

		if (pcm_line_decode(&line, pattern_of(coop, any, index)))
			lines &= ~BIT_ULL(index);
	}
	return lines;
}

/* Those of @lines that no longer decode to their patterns. */
static u64 disturbed(const struct pcm_coop *coop, const struct pcm_line *any, u64 lines)
{
	u64 *stored = pattern_of(coop, any, any->scheme->lines);
	u32 index;

	pcm_for_each_bit(index, lines) {
		const struct pcm_line line = pcm_sibling(any, index);

		if (!pcm_line_decode(&line, stored) &&
		    pcm_words_equal(stored, pattern_of(coop, any, index), any->scheme->words))
			lines &= ~BIT_ULL(index);
	}
	return lines;
}

/* Regroups around the group's first line, whose last store said @verdict, until one succeeds. */
static bool request(const struct pcm_coop *coop, const struct pcm_line *any,
		    struct pcm_coop_group *group, int verdict)
{
	const struct pcm_line head = pcm_sibling(any, group->line[0]);
	u64 tried = pcm_coop_members(group), helpers;
	u32 tries = 0;

	for (u32 turn = 0; verdict && turn < 2 * MAX_LINES; turn++) {
		if (verdict > 0)
			disjoin(coop, &head, group, verdict);
		else if (verdict != -ENOSPC || !spend_try(coop, &head, &tries) ||
			 !join(coop, &head, group, &tried))
			break;
		pcm_coop_group(coop, &head, group);
		verdict = store(coop, &head, group);
		cond_resched();
	}
	if (!verdict)
		return true;

	/* The line is lost, and must not take its helpers with it. */
	helpers = pcm_coop_members(group) & ~BIT_ULL(head.index);
	if (disturbed(coop, any, helpers)) {
		group->count = 1;
		regroup(coop, &head, group, helpers);
	}
	return false;
}

/* Makes a request, then rewrites the lines that it disturbed, which may make their own. */
static int reorganise(const struct pcm_coop *coop, const struct pcm_line *line,
		      struct pcm_coop_group *group, int verdict, u64 kept)
{
	int ret = 0;

	kept |= remember(coop, line, pcm_mask(line->scheme->lines) & ~pcm_coop_members(group));
	for (u32 turn = 0; turn < 2 * MAX_LINES; turn++) {
		struct pcm_line next;
		u64 pending;

		if (!request(coop, line, group, verdict)) {
			kept &= ~BIT_ULL(group->line[0]);
			ret = -EIO;
		}
		pending = disturbed(coop, line, kept);
		if (!pending)
			return ret;
		next = pcm_sibling(line, __ffs64(pending));
		pcm_coop_group(coop, &next, group);
		verdict = store(coop, line, group);
	}
	return -EIO;
}

int pcm_coop_write(const struct pcm_coop *coop, const struct pcm_line *line, const u64 *pattern)
{
	struct pcm_coop_group group;
	u64 partners;
	int verdict;

	pcm_coop_group(coop, line, &group);
	partners = remember(coop, line, pcm_coop_members(&group) & ~BIT_ULL(line->index));
	pcm_words_copy(pattern_of(coop, line, line->index), pattern, line->scheme->words);
	verdict = store(coop, line, &group);
	if (likely(!verdict))
		return 0;
	return reorganise(coop, line, &group, verdict, partners | BIT_ULL(line->index));
}
