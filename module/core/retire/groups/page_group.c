// SPDX-License-Identifier: GPL-2.0
/*
 * Mirroring and parity. P is the sum of the members, and Q weighs member i by element i of
 * GF(4), taking the data two bits at a time. Parity is never faulty itself, so four distinct
 * weights, zero among them, are enough to solve for any two members.
 */
#include "core/retire/groups/page_group.h"

static u64 gf4_times(u64 symbols, u32 factor)
{
	u64 low = symbols & PCM_EACH_BYTE(0x55), high = symbols >> 1 & PCM_EACH_BYTE(0x55);

	return (factor & 1 ? symbols : 0) ^ (factor & 2 ? (high ^ low) << 1 | high : 0);
}

static u32 gf4_inverse(u32 element)
{
	return gf4_times(element, element);
}

static struct pcm_scheme *scheme_of(const struct pcm_group_table *groups)
{
	return groups->policy->encoder->scheme;
}

int pcm_group_table_init(struct pcm_group_table *groups, struct pcm_policy *policy)
{
	struct pcm_env *env = policy->env;
	u32 pages = policy->pool.pages;

	groups->policy = policy;
	groups->buffer = pcm_scratch_reserve(env, PCM_PAGE_SIZE);
	if (pcm_table_init(&groups->members, env, pages, sizeof(struct pcm_member)))
		return -ENOMEM;
	return pcm_table_init(&groups->groups, env, pages, sizeof(struct pcm_page_group));
}

void pcm_group_table_exit(struct pcm_group_table *groups)
{
	struct pcm_env *env = groups->policy->env;
	struct pcm_member *member;
	struct pcm_page_group *group;
	u32 page;

	pcm_table_for_each(&groups->groups, page, group)
		if (group->shape.size)
			pcm_page_group_destroy(groups, group);
	pcm_table_for_each(&groups->members, page, member)
		pcm_free(env, member->vector, PCM_VECTOR_SIZE);
	pcm_table_exit(&groups->groups, env);
	pcm_table_exit(&groups->members, env);
}

void pcm_member_probe(struct pcm_group_table *groups, struct pcm_io *io, u32 page)
{
	struct pcm_member *member = pcm_member(groups, page);

	member->faults += pcm_raw_probe(scheme_of(groups), io, page,
					pcm_scratch(io, groups->buffer), member->vector);
}

struct pcm_member *pcm_member_add(struct pcm_group_table *groups, struct pcm_io *io, u32 page)
{
	struct pcm_member *member = pcm_table_get(&groups->members, io, page);

	member->vector = pcm_io_alloc(io, PCM_VECTOR_SIZE);
	member->position = PCM_NONE;
	member->evicted = PCM_NONE;
	pcm_member_probe(groups, io, page);
	return member;
}

u32 pcm_first_clash(const struct pcm_group_table *groups, const u32 *pages, u32 count, u32 parities)
{
	const u64 *vectors[PCM_MAX_GROUP];

	if (groups->ideal)
		return PCM_NONE;
	for (u32 i = 0; i < count; i++)
		vectors[i] = pcm_member(groups, pages[i])->vector;
	for (u32 word = 0; word < PCM_VECTOR_WORDS; word++) {
		u64 once = 0, twice = 0, thrice = 0, clashes;

		for (u32 i = 0; i < count; i++) {
			thrice |= twice & vectors[i][word];
			twice |= once & vectors[i][word];
			once |= vectors[i][word];
		}
		clashes = parities == 2 ? thrice : twice;
		if (clashes)
			return word * 64 + __ffs64(clashes);
	}
	return PCM_NONE;
}

bool pcm_page_group_is_sound(const struct pcm_group_table *groups,
			     const struct pcm_page_group *group)
{
	const struct pcm_group_shape *shape = &group->shape;

	for (u32 i = 0; i < shape->size; i++)
		if (pcm_member(groups, group->pages[i])->faults > shape->limit)
			return false;
	return pcm_first_clash(groups, group->pages, shape->size, shape->parities) == PCM_NONE;
}

struct pcm_page_group *pcm_page_group_create(struct pcm_group_table *groups, struct pcm_io *io,
					     const struct pcm_group_shape *shape, const u32 *pages)
{
	struct pcm_page_group *group = pcm_table_get(&groups->groups, io, pages[0]);

	mutex_init(&group->lock);
	group->shape = *shape;
	for (u32 i = 0; i < shape->size; i++) {
		group->pages[i] = pages[i];
		pcm_member(groups, pages[i])->leader = pages[0];
	}
	for (u32 i = 0; i < shape->parities; i++)
		group->parity[i] = pcm_io_alloc(io, PCM_PAGE_SIZE);
	atomic_long_add(shape->parities, &groups->policy->parity_pages);
	atomic_long_add(pcm_group_shape_slots(shape), &groups->policy->salvaged);
	return group;
}

void pcm_page_group_destroy(struct pcm_group_table *groups, struct pcm_page_group *group)
{
	atomic_long_sub(pcm_group_shape_slots(&group->shape), &groups->policy->salvaged);
	atomic_long_sub(group->shape.parities, &groups->policy->parity_pages);
	for (u32 i = 0; i < group->shape.parities; i++)
		pcm_free(groups->policy->env, group->parity[i], PCM_PAGE_SIZE);
	mutex_destroy(&group->lock);
	memset(group, 0, sizeof(*group));
}

static u32 weight_of(const struct pcm_page_group *group, u32 page)
{
	u32 index = 0;

	while (group->pages[index] != page)
		index++;
	return index;
}

static bool has_tenant(const struct pcm_group_table *groups, u32 page)
{
	return pcm_page_tenant(groups->policy, page) != PCM_NONE;
}

struct partner {
	const u64 *cells, *vector;
	u32 weight;
};

/* Solves for one word of the member with @weight. Only its faulty bytes come out right. */
static u64 rebuild(const struct pcm_page_group *group, u32 weight, const struct partner *partners,
		   u32 count, u32 word)
{
	u64 p = group->parity[0][word], q = group->parity[1] ? group->parity[1][word] : 0;
	u64 unknown[PCM_MAX_GROUP], data;

	for (u32 i = 0; i < count; i++) {
		u64 known;

		unknown[i] = pcm_vector_mask(partners[i].vector, word);
		known = partners[i].cells[word] & ~unknown[i];
		p ^= known;
		q ^= gf4_times(known, partners[i].weight);
	}
	data = p;
	for (u32 i = 0; i < count && group->parity[1]; i++) {
		u32 other = partners[i].weight;
		u64 solved = gf4_times(q ^ gf4_times(p, other), gf4_inverse(weight ^ other));

		data ^= (data ^ solved) & unknown[i];
	}
	return data;
}

void pcm_page_group_read(const struct pcm_group_table *groups, u32 page, u64 *data)
{
	const struct pcm_page_group *group = pcm_page_group_of(groups, page);
	const u64 *vector = pcm_member(groups, page)->vector;
	u32 weight = weight_of(group, page), count = 0;
	struct partner partners[PCM_MAX_GROUP];

	for (u32 i = 0; i < group->shape.size; i++) {
		u32 other = group->pages[i];

		if (other != page && has_tenant(groups, pcm_page_group_holder(group, other)))
			partners[count++] =
				(struct partner){ pcm_raw_cells(scheme_of(groups), other),
						  pcm_member(groups, other)->vector, i };
	}
	pcm_words_copy(data, pcm_raw_cells(scheme_of(groups), page), PCM_PAGE_WORDS);
	for (u32 word = 0; word < PCM_PAGE_WORDS; word++) {
		u64 faulty = pcm_vector_mask(vector, word), right;

		if (!faulty)
			continue;
		right = group->shape.parities ? rebuild(group, weight, partners, count, word) :
						partners[0].cells[word];
		data[word] ^= (data[word] ^ right) & faulty;
	}
}

/* Adding and taking out are the same. */
static void add_to_parity(u64 *const *parity, u32 parities, u32 weight, const u64 *data)
{
	for (u32 i = 0; i < parities; i++)
		for (u32 word = 0; word < PCM_PAGE_WORDS; word++)
			parity[i][word] ^= gf4_times(data[word], i ? weight : 1);
}

void pcm_page_group_forget(const struct pcm_group_table *groups, u32 page, const u64 *data)
{
	struct pcm_page_group *group = pcm_page_group_of(groups, page);

	add_to_parity(group->parity, group->shape.parities, weight_of(group, page), data);
}

static u32 write_member(struct pcm_group_table *groups, struct pcm_io *io, u32 page,
			const u64 *data)
{
	struct pcm_member *member = pcm_member(groups, page);
	u32 found = pcm_raw_write(scheme_of(groups), io, page, data, member->vector);

	member->faults += found;
	return found;
}

bool pcm_page_group_store(struct pcm_group_table *groups, struct pcm_io *io, u32 page,
			  const u64 *data)
{
	struct pcm_page_group *group = pcm_page_group_of(groups, page);
	u32 found = write_member(groups, io, page, data);

	if (!group->shape.parities)
		found += write_member(groups, io, group->pages[1], data);
	if (found && !pcm_page_group_is_sound(groups, group))
		return false;
	add_to_parity(group->parity, group->shape.parities, weight_of(group, page), data);
	return true;
}

static bool copy_agrees(const struct pcm_group_table *groups, u32 page, const u64 *data)
{
	const u64 *cells = pcm_raw_cells(scheme_of(groups), page);
	const u64 *vector = pcm_member(groups, page)->vector;

	for (u32 word = 0; word < PCM_PAGE_WORDS; word++)
		if ((cells[word] ^ data[word]) & ~pcm_vector_mask(vector, word))
			return false;
	return true;
}

bool pcm_page_group_is_consistent(const struct pcm_group_table *groups, struct pcm_io *io,
				  const struct pcm_page_group *group, u64 *buffer)
{
	u64 *const sums[PCM_MAX_PARITIES] = { buffer, buffer + PCM_PAGE_WORDS };
	u64 *data = pcm_scratch(io, groups->buffer);

	memset(buffer, 0, PCM_MAX_PARITIES * PCM_PAGE_SIZE);
	for (u32 i = 0; i < pcm_group_shape_slots(&group->shape); i++) {
		if (!has_tenant(groups, group->pages[i]))
			continue;
		pcm_page_group_read(groups, group->pages[i], data);
		if (!group->shape.parities)
			return copy_agrees(groups, group->pages[1], data);
		add_to_parity(sums, group->shape.parities, i, data);
	}
	for (u32 i = 0; i < group->shape.parities; i++)
		if (!pcm_words_equal(sums[i], group->parity[i], PCM_PAGE_WORDS))
			return false;
	return true;
}
