// SPDX-License-Identifier: GPL-2.0
#include "core/recover/partition/aegis_grid.h"
#include "kselftest_harness.h"
#include "rig.h"

#define LINES 64

struct page_copy {
	u64 line[LINES][8];
};

static bool write_line(struct rig *rig, struct page_copy *copy, u32 index)
{
	bool taken;

	fill_random(copy->line[index], sizeof(copy->line[0]), &rig->random);
	rig->line.index = index;
	taken = rig_write(rig, copy->line[index]);
	rig->line.index = 0;
	return taken;
}

static bool page_is(struct rig *rig, const struct page_copy *copy)
{
	struct page_copy stored;

	return !pcm_patterns_read(&rig->dev->scheme, rig->line.io, rig->line.page->index,
				  stored.line[0]) &&
	       !memcmp(&stored, copy, sizeof(stored));
}

static struct pcm_coop_group group_of(const struct rig *rig)
{
	const struct pcm_aegis *aegis = rig->line.scheme->state;
	struct pcm_coop_group group;

	pcm_coop_group(&aegis->coop, &rig->line, &group);
	return group;
}

/* Like wear, and unlike rig_stick_random(), it keeps the cell's value. */
static void wear_out_a_cell(struct rig *rig)
{
	u32 cell;

	do
		cell = pcm_random_below(&rig->random, 512);
	while (!rig_stick_data(rig, cell, pcm_cell_value(rig->line.page, cell)));
}

/* Sticks cells of line 0 until a write to its group fails. Returns the faults that it held. */
static u32 faults_held(struct rig *rig, u32 *most_members)
{
	struct page_copy copy;

	for (u32 index = 0; index < LINES; index++)
		write_line(rig, &copy, index);
	for (u32 faults = 0;; faults++) {
		wear_out_a_cell(rig);
		for (u32 i = 0; i < 8; i++) {
			struct pcm_coop_group group = group_of(rig);

			*most_members = max(*most_members, group.count);
			if (!write_line(rig, &copy, group.line[i % group.count]))
				return faults;
			if (!page_is(rig, &copy))
				fail("a write disturbed another line, at %u faults", faults);
		}
	}
}

TEST(helpers_take_a_share_of_the_faults_and_keep_their_data)
{
	static const struct {
		const char *settings;
		u32 members, least_faults;
	} levels[] = {
		{ "scheme=aegis:17x31,coop=single", 2, 18 },
		{ "scheme=aegis:17x31,coop=multi", 8, 50 },
	};
	struct rig rig;

	for (u32 i = 0; i < ARRAY_SIZE(levels); i++) {
		u32 most_members = 0;

		rig_init(&rig, levels[i].settings, i);
		EXPECT_EQ(counter(rig.dev, OVERHEAD_BITS), 3 + 6 + 5 + 31);
		for (int trial = 0; trial < 10; trial++, rig_next_page(&rig))
			EXPECT_GE(faults_held(&rig, &most_members), levels[i].least_faults);
		EXPECT_EQ(most_members, levels[i].members);
		rig_exit(&rig);
	}
}

TEST(a_write_flips_no_cell_that_holds_a_partners_data)
{
	struct page_copy copy;
	u64 before[8], after[8];
	struct pcm_line helper;
	struct rig rig;

	rig_init(&rig, "scheme=aegis:17x31,coop=single", 1);
	while (group_of(&rig).count == 1) {
		rig_stick_random(&rig);
		for (int i = 0; i < 100; i++)
			ASSERT_TRUE(write_line(&rig, &copy, 0));
	}
	helper = pcm_sibling(&rig.line, group_of(&rig).line[1]);
	pcm_line_read(&helper, before);
	ASSERT_TRUE(write_line(&rig, &copy, 0));
	pcm_line_read(&helper, after);

	/* The helper keeps the first half of its cells, and lends the second. */
	EXPECT_TRUE(pcm_words_equal(before, after, 4));
	EXPECT_FALSE(pcm_words_equal(before + 4, after + 4, 4));
	rig_exit(&rig);
}

TEST_HARNESS_MAIN
