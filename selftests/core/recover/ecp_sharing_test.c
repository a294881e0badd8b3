// SPDX-License-Identifier: GPL-2.0
/* Lines that share entries: block cooperation on ECP, and layered ECP. */
#include "fixture.h"
#include "rig.h"

#include "core/recover/coop.h"
#include "core/recover/forecast.h"

#define LINES 64
#define LINE_WORDS 8

/* The layout of ecp:6,coop on 512 bits. */
#define ENTRY_BITS 10
#define LINK_AT 50
#define STATE_AT 61

struct shared_page {
	struct rig rig;
	u64 copy[LINES][LINE_WORDS];
};

static void next_page(struct shared_page *page)
{
	rig_next_page(&page->rig);
	memset(page->copy, 0, sizeof(page->copy));
}

/* Returns whether the scheme took the write, and aborts if it then has any line wrong. */
static bool write_line(struct shared_page *page, u32 index)
{
	const struct pcm_line *line = &page->rig.line;
	u64 stored[LINES][LINE_WORDS];

	page->rig.line.index = index;
	fill_random(page->copy[index], sizeof(page->copy[index]), &page->rig.random);
	if (!rig_write(&page->rig, page->copy[index]))
		return false;
	if (pcm_patterns_read(&page->rig.dev->scheme, line->io, line->page->index, *stored) ||
	    memcmp(stored, page->copy, sizeof(stored)))
		fail("a write to line %u disturbed another, on page %u", index, line->page->index);
	return true;
}

/* Sticks more data cells, never cell 0, and writes until the scheme has met them. */
static bool takes_faults(struct shared_page *page, u32 index, u32 faults)
{
	struct rig *rig = &page->rig;

	rig->line.index = index;
	while (faults)
		faults -= rig_stick_data(rig, 1 + pcm_random_below(&rig->random, 511),
					 pcm_random(&rig->random) & 1);
	for (int i = 0; i < 24; i++)
		if (!write_line(page, index))
			return false;
	return true;
}

static u64 field_of(struct shared_page *page, u32 index, u32 at, u32 width)
{
	const struct pcm_line line = pcm_sibling(&page->rig.line, index);
	u64 meta;

	pcm_line_read_meta(&line, &meta);
	return meta >> at & pcm_mask(width);
}

static bool is_cast(struct shared_page *page, u32 index, enum pcm_coop_role role, u32 link)
{
	return field_of(page, index, STATE_AT, 2) == role &&
	       (role == PCM_COOP_PRIVATE || field_of(page, index, LINK_AT, 6) == link);
}

TEST(cooperation_fits_in_64_bits)
{
	EXPECT_EQ(overhead_of("scheme=ecp:6,coop=multi"), 64);
}

TEST(lines_follow_the_statechart)
{
	static struct shared_page page;

	rig_init(&page.rig, "scheme=ecp:6,coop=multi", 1);
	ASSERT_TRUE(takes_faults(&page, 0, 1));
	ASSERT_TRUE(takes_faults(&page, 9, 6));
	EXPECT_TRUE(is_cast(&page, 9, PCM_COOP_PRIVATE, 0));
	EXPECT_EQ(field_of(&page, 9, STATE_AT + 2, 1), 1);
	EXPECT_EQ(field_of(&page, 1, STATE_AT + 2, 1), 0);

	/* A join passes over line 0, which has a fault. */
	ASSERT_TRUE(takes_faults(&page, 9, 1));
	EXPECT_TRUE(is_cast(&page, 9, PCM_COOP_CO_OP, 1));
	EXPECT_TRUE(is_cast(&page, 1, PCM_COOP_SHARED, 9));

	/* Indirection. */
	ASSERT_TRUE(takes_faults(&page, 9, 4));
	EXPECT_TRUE(is_cast(&page, 1, PCM_COOP_SHARED_PLUS, 2));
	EXPECT_TRUE(is_cast(&page, 2, PCM_COOP_SHARED, 9));

	/* Line 1 needs all its entries, so it disjoins, and line 9 asks again. */
	ASSERT_TRUE(takes_faults(&page, 1, 6));
	ASSERT_TRUE(takes_faults(&page, 9, 0));
	EXPECT_TRUE(is_cast(&page, 1, PCM_COOP_PRIVATE, 0));
	EXPECT_TRUE(is_cast(&page, 9, PCM_COOP_CO_OP, 2));
	EXPECT_TRUE(is_cast(&page, 2, PCM_COOP_SHARED_PLUS, 3));
	EXPECT_TRUE(is_cast(&page, 3, PCM_COOP_SHARED, 9));
	rig_exit(&page.rig);
}

TEST(a_single_helper_is_exchanged_for_a_better_one)
{
	static struct shared_page page;

	rig_init(&page.rig, "scheme=ecp:6,coop=single", 2);
	ASSERT_TRUE(takes_faults(&page, 9, 10));
	ASSERT_TRUE(is_cast(&page, 9, PCM_COOP_CO_OP, 0));
	ASSERT_TRUE(takes_faults(&page, 0, 1));
	ASSERT_TRUE(takes_faults(&page, 9, 0));
	EXPECT_TRUE(is_cast(&page, 0, PCM_COOP_PRIVATE, 0));
	EXPECT_TRUE(is_cast(&page, 9, PCM_COOP_CO_OP, 1));
	rig_exit(&page.rig);
}

PLAIN_FIXTURE(sharing);

FIXTURE_VARIANT(sharing)
{
	const char *settings;
	u32 most_faults; /* of one line on a page that has no others */
};

VARIANT(sharing, single, "scheme=ecp:6,coop=single", 10);
VARIANT(sharing, multi, "scheme=ecp:6,coop=multi", 36);
VARIANT(sharing, layered, "scheme=ecp-layered:1+32", 33);
VARIANT(sharing, page_entries_only, "scheme=ecp-layered:0+32", 32);

TEST_F(sharing, one_line_holds_exactly_its_most)
{
	static struct shared_page page;

	rig_init(&page.rig, variant->settings, 3);
	for (u32 index = 0; index < LINES; index += 7, next_page(&page)) {
		ASSERT_TRUE(takes_faults(&page, index, variant->most_faults));
		ASSERT_FALSE(takes_faults(&page, index, 1));
	}
	rig_exit(&page.rig);
}

/* A cell sticks at the value that it holds, so no line changes by itself. */
static void freeze(struct rig *rig, const struct pcm_area *area, u32 index, u32 bits)
{
	u32 cell = (area->first + index * area->words) * 64 + pcm_random_below(&rig->random, bits);

	pcm_cell_stick(rig->line.io, rig->line.page, cell, pcm_cell_value(rig->line.page, cell),
		       PCM_FAULT_INJECTED);
}

/* Metadata cells that are stuck from manufacture, half of them at 1. */
static void spoil_metadata(struct rig *rig, u32 faults)
{
	const struct pcm_scheme *scheme = rig->line.scheme;

	while (faults--) {
		u32 cell = pcm_random_below(&rig->random, scheme->page_meta_bits ?: 1);
		bool value = pcm_random(&rig->random) & 1;

		rig->line.index = pcm_random_below(&rig->random, 8);
		if (scheme->page_meta_bits)
			pcm_cell_stick(rig->line.io, rig->line.page,
				       scheme->page_meta.first * 64 + cell, value,
				       PCM_FAULT_INJECTED);
		else
			rig_stick_meta(rig, pcm_random_below(&rig->random, scheme->meta_bits),
				       value);
	}
}

TEST_F_TIMEOUT(sharing, no_write_disturbs_another_line_when_metadata_is_stuck, 120)
{
	static struct shared_page page;
	struct rig *rig = &page.rig;
	u32 beyond_own_entries = 0;

	rig_init(rig, variant->settings, 4);
	for (u32 trial = 0; trial < 150; trial++, next_page(&page)) {
		const struct pcm_scheme *scheme = rig->line.scheme;
		u64 stuck[LINE_WORDS];

		spoil_metadata(rig, trial % 40);
		pcm_patterns_read(&rig->dev->scheme, rig->line.io, rig->line.page->index,
				  *page.copy);
		/* The first lines are the ones asked to help, so the faults go there. */
		for (;;) {
			u32 index = pcm_random_below(&rig->random, 8);

			if (pcm_random_below(&rig->random, 2))
				freeze(rig, &scheme->data, index, scheme->bits);
			if (!pcm_random_below(&rig->random, 10))
				freeze(rig, &scheme->meta, index, scheme->meta_bits);
			if (!write_line(&page, index))
				break;
			beyond_own_entries += pcm_line_faults(&rig->line, PCM_PART_PATTERN, stuck) >
					      scheme->meta_bits / ENTRY_BITS;
		}
	}
	EXPECT_GT(beyond_own_entries, 500);
	rig_exit(rig);
}

TEST_HARNESS_MAIN
