// SPDX-License-Identifier: GPL-2.0
/* A profile as bytes: its head, then its three arrays. Nothing that is decoded is trusted. */
#include <math.h>

#include "workload/profile.h"

/* So that sums over all pages fit in 64 bits. */
#define MOST_BYTES BIT_ULL(63)

struct part {
	void **array;
	size_t size;
};

#define PARTS 3

static size_t list_parts(struct profile *profile, struct part parts[PARTS])
{
	const struct profile_head *head = &profile->head;

	parts[0] = (struct part){ (void **)&profile->pages, head->pages * sizeof(*profile->pages) };
	parts[1] = (struct part){ (void **)&profile->spans, head->spans * sizeof(*profile->spans) };
	parts[2] = (struct part){ (void **)&profile->details,
				  head->details * sizeof(*profile->details) };
	return sizeof(*head) + parts[0].size + parts[1].size + parts[2].size;
}

static int no_memory(struct pcm_text *err)
{
	pcm_print(err, "out of memory");
	return -ENOMEM;
}

int profile_encode(const struct profile *profile, void **bytes, size_t *size, struct pcm_text *err)
{
	struct profile copy = *profile;
	struct part parts[PARTS];
	void *next;

	*size = list_parts(&copy, parts);
	*bytes = malloc(*size);
	if (!*bytes)
		return no_memory(err);
	next = mempcpy(*bytes, &copy.head, sizeof(copy.head));
	for (u32 i = 0; i < PARTS; i++)
		if (parts[i].size)
			next = mempcpy(next, *parts[i].array, parts[i].size);
	return 0;
}

static bool is_share(double share)
{
	return share >= 0 && share <= 1;
}

static bool has_sound_head(const struct profile_head *head)
{
	for (u32 row = 0; row < PROFILE_ROWS; row++)
		if (!is_share(head->ones[row]))
			return false;
	return head->size && head->size <= PCM_MAX_SIZE && head->size % PCM_PAGE_SIZE == 0 &&
	       isfinite(head->seconds) && head->seconds >= 0 && head->most_held <= head->pages;
}

static bool has_sound_spans(const struct profile *profile, const struct profile_page *page)
{
	u32 end = 0;

	if ((u64)page->first_span + page->spans > profile->head.spans)
		return false;
	for_each_span(span, profile, page) {
		if (span->first < end || !span->rows ||
		    (u64)span->first + span->rows > PROFILE_ROWS)
			return false;
		if (!span->changes || span->changes > page->writes || !is_share(span->rate))
			return false;
		if (span->detail != PCM_NONE &&
		    (span->detail >= profile->head.details || span->rows != 1))
			return false;
		end = span->first + span->rows;
	}
	return true;
}

static const char *find_damage(const struct profile *profile)
{
	u64 least = 0, bytes = 0;

	if (!has_sound_head(&profile->head))
		return "its head makes no sense";
	for_each_profile_page(page, profile) {
		if (page->page < least || page->page >= profile->head.size / PCM_PAGE_SIZE)
			return "a page is out of order, or off its disk";
		if (page->bytes > MOST_BYTES - bytes || page->writes > page->bytes ||
		    DIV_ROUND_UP(page->bytes, PCM_PAGE_SIZE) > page->writes ||
		    page->stored > PCM_PAGE_SIZE * PROFILE_STORED_STEPS)
			return "a page's bytes do not fit its writes";
		if (!has_sound_spans(profile, page))
			return "a page's rows make no sense";
		least = page->page + 1ULL;
		bytes += page->bytes;
	}
	return NULL;
}

int profile_decode(struct profile *profile, const void *bytes, size_t size, struct pcm_text *err)
{
	struct part parts[PARTS];
	const char *damage;

	*profile = (struct profile){};
	memcpy(&profile->head, bytes, min(size, sizeof(profile->head)));
	if (list_parts(profile, parts) != size)
		return pcm_refuse(err, "the profile is damaged: its length is wrong");
	bytes += sizeof(profile->head);
	for (u32 i = 0; i < PARTS; bytes += parts[i++].size) {
		*parts[i].array = malloc(parts[i].size + 1);
		if (!*parts[i].array) {
			profile_free(profile);
			return no_memory(err);
		}
		memcpy(*parts[i].array, bytes, parts[i].size);
	}
	damage = find_damage(profile);
	if (damage) {
		profile_free(profile);
		return pcm_refuse(err, "the profile is damaged: %s", damage);
	}
	profile_total(profile);
	return 0;
}
