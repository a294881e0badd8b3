// SPDX-License-Identifier: GPL-2.0
/*
 * Block cooperation on Aegis: data layout reorganisation (Khavari Tavana et al., DATE 2017,
 * section IV-C). The metadata is that of Aegis, then the state cells and the link.
 *
 * The lines of a group of n are each cut into n portions. Member i keeps portion p of its
 * pattern in the cells of member (i + p) mod n, so the faults of a dying line are dealt out
 * over n grids. Each member has its own slope and flags, and no cell serves two members,
 * so only a regrouping touches another line's data.
 */
#include "core/recover/partition/aegis_variants.h"

#define META_BUDGET 64
#define MOST_MEMBERS 8
#define SINGLE_TRIES 4
#define MULTI_TRIES 8
/* With no steady slope, about one write in thirty makes a request. */
#define PATIENCE 512

/* The cells that hold one member's pattern. */
struct plane {
	struct pcm_line owner;
	const struct pcm_coop_group *group;
	u32 position;
};

enum buffer {
	PORTION,
	FOUND,
	FAULTY,
	FORCED,
	NR_BUFFERS
};

static u64 *buffer(const struct pcm_line *line, enum buffer which)
{
	const struct pcm_aegis *aegis = line->scheme->state;

	return (u64 *)pcm_scratch(line->io, aegis->coop_buffers) + which * line->scheme->words;
}

static struct plane plane_at(const struct pcm_line *any, const struct pcm_coop_group *group,
			     u32 position)
{
	return (struct plane){ pcm_sibling(any, group->line[position]), group, position };
}

static struct plane plane_of(const struct pcm_line *line, struct pcm_coop_group *group)
{
	const struct pcm_aegis *aegis = line->scheme->state;
	u32 position = 0;

	pcm_coop_group(&aegis->coop, line, group);
	while (group->line[position] != line->index)
		position++;
	return plane_at(line, group, position);
}

static struct pcm_line host_of(const struct plane *plane, u32 portion)
{
	const struct pcm_coop_group *group = plane->group;

	return pcm_sibling(&plane->owner, group->line[(plane->position + portion) % group->count]);
}

static void copy_portion(const struct pcm_scheme *scheme, u32 portion, u32 portions, u64 *dst,
			 const u64 *src)
{
	u32 first = portion * scheme->bits / portions;

	pcm_bits_copy(dst, first, src, first, (portion + 1) * scheme->bits / portions - first);
}

static void read_plane(const struct plane *plane, u64 *cells)
{
	u64 *hosted = buffer(&plane->owner, PORTION);

	pcm_line_read(&plane->owner, cells);
	for (u32 portion = 1; portion < plane->group->count; portion++) {
		const struct pcm_line host = host_of(plane, portion);

		pcm_line_read(&host, hosted);
		copy_portion(plane->owner.scheme, portion, plane->group->count, cells, hosted);
	}
}

/* Returns whether the cells read back right, and adds those that do not to @known. */
static bool program_plane(const struct plane *plane, struct pcm_known *known, const u64 *cells)
{
	u64 *hosted = buffer(&plane->owner, PORTION), *found = buffer(&plane->owner, FOUND);
	u32 words = plane->owner.scheme->words;
	bool verified = true;

	for (u32 portion = 0; portion < plane->group->count; portion++) {
		const struct pcm_line host = host_of(plane, portion);

		pcm_line_read(&host, hosted);
		copy_portion(plane->owner.scheme, portion, plane->group->count, hosted, cells);
		verified &= pcm_line_program(&host, hosted);
	}
	if (verified)
		return true;
	read_plane(plane, found);
	for (u32 i = 0; i < words; i++) {
		known->stuck[i] |= found[i] ^ cells[i];
		known->value[i] |= found[i] & ~cells[i];
	}
	known->faults = pcm_words_weight(known->stuck, words);
	return false;
}

static int write_plane(const struct plane *plane, const u64 *pattern)
{
	struct pcm_cell_groups *groups = plane->owner.scheme->state;
	struct pcm_plan plan;
	const u64 *cells;

	if (plane->group->count == 1)
		return pcm_partition_write(&plane->owner, pattern);
	pcm_plan_init(&plan, &plane->owner, pattern);
	pcm_fail_cache_recall(&groups->cache, &plane->owner, &plan.known);
	while ((cells = pcm_plan_cells(&plan)))
		if (program_plane(plane, &plan.known, cells) &&
		    pcm_fail_cache_program_meta(&groups->cache, &plane->owner, &plan.known,
						plan.meta))
			return 0;
	return -EIO;
}

static bool plane_holds(const struct plane *plane, const u64 *pattern)
{
	u64 *stored = buffer(&plane->owner, FOUND);

	read_plane(plane, stored);
	pcm_partition_read(&plane->owner, stored);
	return pcm_words_equal(stored, pattern, plane->owner.scheme->words);
}

static int store_planes(const struct pcm_line *line, const struct pcm_coop_group *group,
			const u64 *patterns)
{
	int ret = 0;

	for (u32 i = 0; i < group->count; i++) {
		const struct plane plane = plane_at(line, group, i);
		const u64 *pattern = patterns + group->line[i] * line->scheme->words;

		if (!plane_holds(&plane, pattern) && write_plane(&plane, pattern))
			ret = -ENOSPC;
	}
	return ret;
}

/* With no fail cache, the inverted groups are all that shows of a line's faults. */
static u32 inverted_groups(const struct pcm_line *line)
{
	const struct pcm_cell_groups *groups = line->scheme->state;
	u64 meta;

	pcm_line_read_meta(line, &meta);
	return hweight64(meta >> pcm_partition_set_at(groups) & pcm_mask(groups->count));
}

static const struct pcm_coop_ops planes = {
	.store = store_planes,
	.burden = inverted_groups,
};

static int aegis_coop_read(const struct pcm_line *line, u64 *pattern)
{
	struct pcm_coop_group group;
	const struct plane plane = plane_of(line, &group);

	if (group.count > 1)
		read_plane(&plane, pattern);
	return pcm_partition_read(line, pattern);
}

static int aegis_coop_write(const struct pcm_line *line, const u64 *pattern)
{
	const struct pcm_aegis *aegis = line->scheme->state;

	return pcm_coop_write(&aegis->coop, line, pattern);
}

static void look_at(struct pcm_partition_forecast *pf, const struct plane *plane)
{
	u64 *hosted = buffer(&plane->owner, PORTION), *stuck = buffer(&plane->owner, FOUND);

	memset(stuck, 0, plane->owner.scheme->words * sizeof(u64));
	for (u32 portion = 0; portion < plane->group->count; portion++) {
		const struct pcm_line host = host_of(plane, portion);

		pcm_line_faults(&host, PCM_PART_PATTERN, hosted);
		copy_portion(plane->owner.scheme, portion, plane->group->count, stuck, hosted);
	}
	pcm_partition_forecast_init(pf, &plane->owner, stuck);
}

/* Whether, cut into so many @portions, each has a slope that separates its faults. */
static bool can_be_dealt_out(const struct pcm_line *line, u32 portions)
{
	u64 *all = buffer(line, PORTION), *stuck = buffer(line, FOUND);
	struct pcm_partition_forecast pf;

	pcm_line_faults(line, PCM_PART_PATTERN, all);
	for (u32 portion = 0; portion < portions; portion++) {
		memset(stuck, 0, line->scheme->words * sizeof(u64));
		copy_portion(line->scheme, portion, portions, stuck, all);
		pcm_partition_forecast_init(&pf, line, stuck);
		if (!pcm_aegis_separable(&pf.plan))
			return false;
	}
	return true;
}

/* Whether a request could end in steady slopes, if it found helpers with no faults. */
static bool request_may_help(const struct pcm_line *line, const struct pcm_coop_group *group)
{
	const struct pcm_aegis *aegis = line->scheme->state;
	const struct pcm_line head = pcm_sibling(line, group->line[0]);
	u32 most = aegis->coop.max_members;

	if (!pcm_coop_has_candidate(&aegis->coop, line, group))
		return false;
	for (u32 members = min(group->count + 1, most); members <= most; members++)
		if (can_be_dealt_out(&head, members))
			return true;
	return false;
}

/* Each portion of the line's cells is worn by the retries of the member that it serves. */
static void load_portions(struct pcm_forecast *forecast, const struct plane *own)
{
	u64 *plane_faulty = buffer(&own->owner, FAULTY),
	    *plane_forced = buffer(&own->owner, FORCED);
	u32 count = own->group->count;
	u64 *faulty, *forced;

	pcm_forecast_inversions(forecast, true, &faulty, &forced);
	for (u32 portion = 0; portion < count; portion++) {
		const struct plane plane = plane_at(&own->owner, own->group,
						    (own->position + count - portion) % count);
		struct pcm_partition_forecast pf;

		memset(plane_faulty, 0, own->owner.scheme->words * sizeof(u64));
		memset(plane_forced, 0, own->owner.scheme->words * sizeof(u64));
		look_at(&pf, &plane);
		pcm_partition_forecast_inverted(&pf, plane_faulty, plane_forced);
		copy_portion(own->owner.scheme, portion, count, faulty, plane_faulty);
		copy_portion(own->owner.scheme, portion, count, forced, plane_forced);
	}
}

static void aegis_coop_forecast(struct pcm_forecast *forecast)
{
	const struct pcm_aegis *aegis = forecast->line->scheme->state;
	struct pcm_coop_group group;
	const struct plane plane = plane_of(forecast->line, &group);
	struct pcm_partition_forecast pf;

	forecast->partners = pcm_coop_members(&group) & ~BIT_ULL(plane.owner.index);
	load_portions(forecast, &plane);
	look_at(&pf, &plane);
	pcm_partition_forecast_load_flags(&pf, forecast);
	if (pcm_plan_separates(&pf.plan, pf.partition))
		return;

	forecast->patience = PATIENCE;
	forecast->unsettled = pcm_aegis_separable(&pf.plan) ||
			      request_may_help(forecast->line, &group);
	if (forecast->unsettled)
		return;
	look_at(&pf, &plane);
	forecast->failure = pcm_aegis_failure(&pf, false);
	/* Past saving, but a group would still take some data that the line alone cannot. */
	forecast->unsettled = group.count == 1 &&
			      pcm_coop_has_candidate(&aegis->coop, forecast->line, &group);
}

static const struct pcm_scheme_ops aegis_coop = {
	.kind.name = "aegis",
	.exit = pcm_partition_exit,
	.read = aegis_coop_read,
	.write = aegis_coop_write,
	.forecast = aegis_coop_forecast,
};

int pcm_aegis_add_coop(struct pcm_scheme *scheme, struct pcm_text *err)
{
	struct pcm_aegis *aegis = scheme->state;
	struct pcm_coop *coop = &aegis->coop;
	int ret;

	coop->ops = &planes;
	coop->state_at = scheme->meta_bits;
	coop->link_at = coop->state_at + PCM_COOP_STATE_BITS;
	coop->max_members = MOST_MEMBERS;
	coop->max_tries = coop->level == PCM_COOP_SINGLE ? SINGLE_TRIES : MULTI_TRIES;
	scheme->meta_bits = coop->link_at + pcm_coop_link_bits(scheme);
	ret = pcm_coop_init(coop, scheme, err);
	if (ret)
		return ret;
	if (scheme->meta_bits > META_BUDGET)
		return pcm_refuse(err, "coop has %u metadata bits a line, and this grid needs %u",
				  META_BUDGET, scheme->meta_bits);

	aegis->coop_buffers = pcm_scratch_reserve(scheme->env,
						  NR_BUFFERS * scheme->words * sizeof(u64));
	scheme->ops = &aegis_coop;
	scheme->idempotent = true;
	return 0;
}
