// SPDX-License-Identifier: GPL-2.0
/* PAYG, FREE-p, Zombie and LLS: what each does with faults placed by hand, and what that gains. */
#include <math.h>

#include "core/plugin.h"
#include "fixture.h"
#include "shadow.h"
#include "sim/sim.h"

#define DESIGNS \
	"scheme=payg", "retire=free-p", "retire=zombie:ecp", "retire=zombie:xor", "retire=lls"

static u64 ones[PCM_PAGE_WORDS] = { [0 ... PCM_PAGE_WORDS - 1] = U64_MAX };

/* Sticks @count cells of a line at 0, from its cell @first on, so that a page of ones finds them. */
static void break_cells(struct pcm_device *dev, u32 page, u32 line, u32 first, u32 count)
{
	for (u32 i = 0; i < count; i++)
		inject(dev, page, line * PCM_ROW_BITS + first + i, 0);
}

/* A disk that holds ones, and whose cells never wear out. */
static struct pcm_device *full_disk(const char *settings)
{
	struct pcm_device *dev = new_disk("cov=0 %s", settings);

	for (u32 page = 0; page < dev->leveller.pages; page++)
		if (write_page(dev, page, ones))
			fail("%s: cannot fill", settings);
	return dev;
}

/* The same, after page 0 has died of its line 0. */
static struct pcm_device *disk_with_lender(const char *policy)
{
	PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);
	struct pcm_device *dev;

	pcm_print(&settings, "size=16K spare=2 retire=%s", policy);
	dev = full_disk(settings.buf);
	break_cells(dev, 0, 0, 100, 7);
	return dev;
}

static u64 cost_of_read(struct pcm_device *dev, u32 page, enum pcm_counter counter)
{
	u64 before = pcm_device_counter(dev, counter);

	if (!page_holds(dev, page, ones))
		fail("page %u has changed", page);
	return pcm_device_counter(dev, counter) - before;
}

TEST(marks_and_pools_are_charged)
{
	struct pcm_device *dev = new_disk("size=8M spare=0 scheme=payg");

	EXPECT_EQ(counter(dev, OVERHEAD_BITS), 11 + 2 + 6);
	end_disk(dev);
	/* The least pool is two sets, which is 16 cells for each line of one page. */
	EXPECT_EQ(overhead_of("spare=0 scheme=payg"), 11 + 2 + 16);
	EXPECT_EQ(overhead_of("retire=free-p"), 61 + 3);
	EXPECT_EQ(overhead_of("retire=zombie"), 61 + 3);
	EXPECT_EQ(overhead_of("retire=lls scheme=none"), 3);
	/* A pointer to any quarter of 16 pages' lines, with its size. */
	EXPECT_EQ(overhead_of("size=64K spare=0 retire=zombie:ecp scheme=none"), 13 + 3);
}

TEST(the_controller_is_charged_for_each_spare)
{
	struct pcm_device *dev = disk_with_lender("zombie");
	struct pcm_storage storage;

	pcm_device_storage(dev, &storage);
	EXPECT_EQ(storage.controller.in_use, 64 * 32);
	end_disk(dev);
}

TEST(what_makes_no_sense_is_refused)
{
	EXPECT_TRUE(is_refused("scheme=payg retire=free-p", "spares lines already"));
	EXPECT_TRUE(is_refused("scheme=ecp:6,coop=multi retire=lls", "share cells"));
	EXPECT_TRUE(is_refused("scheme=ecp-layered:5+8 retire=free-p", "share cells"));
	EXPECT_TRUE(is_refused("scheme=payg line=64", "line=64"));
	EXPECT_TRUE(is_refused("size=16K retire=lls,chunk=9", "chunk=9"));
	EXPECT_TRUE(is_refused("size=1T retire=free-p", "its pointers reach"));
}

TEST(payg_chains_sets_until_the_pool_is_empty)
{
	struct pcm_device *dev = full_disk("size=8K spare=0 scheme=payg,pool=8");
	u32 faults = 2;

	break_cells(dev, 0, 5, 1, 1);
	EXPECT_EQ(cost_of_read(dev, 0, PCM_EXTRA_ACCESSES), 0);
	break_cells(dev, 0, 5, 2, 1);
	EXPECT_EQ(cost_of_read(dev, 0, PCM_EXTRA_ACCESSES), 1);
	EXPECT_EQ(cost_of_read(dev, 0, PCM_LINE_READS), 65);

	/* Two sets of 28 entries, of 18 bits each. */
	for (; faults < 1 + 2 * 28; faults++)
		break_cells(dev, 0, 5, faults + 1, 1);
	EXPECT_EQ(counter(dev, LINE_REPAIRS), 2 * 28);
	EXPECT_EQ(cost_of_read(dev, 0, PCM_EXTRA_ACCESSES), 2);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);

	break_cells(dev, 1, 0, 1, 2);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 1);
	EXPECT_TRUE(page_holds(dev, 0, ones) && page_holds(dev, 1, ones));
	end_disk(dev);
}

TEST(free_p_gives_up_one_page_for_63_lines)
{
	struct pcm_device *dev = disk_with_lender("free-p");

	for (u32 line = 0; line < 63; line++)
		break_cells(dev, 1, line, 200, 7);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 1);
	EXPECT_EQ(cost_of_read(dev, 1, PCM_EXTRA_ACCESSES), 63);
	EXPECT_EQ(cost_of_read(dev, 1, PCM_READ_TIME), (64 + 63) * dev->env.config.read_ns);
	break_cells(dev, 2, 0, 200, 7);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	end_disk(dev);
}

TEST(free_p_outvotes_stuck_copies_and_follows_a_spare_that_dies)
{
	struct pcm_device *dev = disk_with_lender("free-p");

	/* Three of the seven copies, of ten bits each. */
	break_cells(dev, 1, 0, 0, 30);
	EXPECT_EQ(counter(dev, LINE_REPAIRS), 1);
	break_cells(dev, 0, 1, 300, 7);
	EXPECT_EQ(counter(dev, LINE_REPAIRS), 2);
	EXPECT_EQ(cost_of_read(dev, 1, PCM_EXTRA_ACCESSES), 1);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 1);

	break_cells(dev, 1, 0, 30, 10);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	EXPECT_TRUE(page_holds(dev, 1, ones));
	end_disk(dev);
}

TEST(zombie_ecp_moves_to_larger_spares)
{
	struct pcm_device *dev = new_disk("cov=0 size=16K spare=2 retire=zombie:ecp");
	const u32 entries[] = { 12, 25, 51 };
	u32 faults = 0;

	for (u32 page = 0; page < 2; page++)
		ASSERT_EQ(write_page(dev, page, ones), 0);
	break_cells(dev, 0, 63, 100, 7);
	for (u32 i = 0; i < ARRAY_SIZE(entries); i++) {
		break_cells(dev, 1, 0, 1 + faults, entries[i] - faults);
		faults = entries[i];
		EXPECT_EQ(counter(dev, LINE_REPAIRS), i + 1);
		EXPECT_EQ(cost_of_read(dev, 1, PCM_EXTRA_ACCESSES), 1);
	}
	break_cells(dev, 1, 0, 1 + faults, 1);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	EXPECT_TRUE(page_holds(dev, 1, ones));
	end_disk(dev);
}

TEST(zombie_xor_needs_an_entry_only_where_both_are_stuck)
{
	struct pcm_device *dev = disk_with_lender("zombie:xor");

	/* Its spare is line 0 of page 0, which is stuck from cell 100 to 106. */
	break_cells(dev, 1, 0, 200, 300);
	break_cells(dev, 0, 0, 0, 100);
	break_cells(dev, 1, 0, 100, 6);
	EXPECT_EQ(counter(dev, LINE_REPAIRS), 1);
	break_cells(dev, 1, 0, 106, 1);
	EXPECT_EQ(counter(dev, LINE_REPAIRS), 2);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 1);
	EXPECT_EQ(cost_of_read(dev, 1, PCM_EXTRA_ACCESSES), 1);
	end_disk(dev);
}

TEST(lls_shifts_backup_lines_and_grows_by_chunks)
{
	struct pcm_device *dev = new_disk("cov=0 size=64K spare=4 retire=lls,chunk=2");
	u64 data[16][PCM_PAGE_WORDS], random = 1;

	fill_random(data, sizeof(data), &random);
	for (u32 page = 0; page < 16; page++) {
		for (u32 line = 0; line < 64; line++)
			data[page][line * PCM_ROW_WORDS] = U64_MAX;
		ASSERT_EQ(write_page(dev, page, data[page]), 0);
	}
	/* Line 0 of every page is in one group, and the lowest page ranks first. */
	for (u32 page = 8; page--;)
		break_cells(dev, page, 0, 1, 7);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	EXPECT_EQ(pcm_page_state(&dev->policy, 18), PCM_PAGE_RETIRED);
	EXPECT_EQ(dev->scheme.remap->ops->borrower(dev->scheme.remap, 19, 0), 0);

	/* With most of the backup space unused, a full group costs a page and not a chunk. */
	break_cells(dev, 8, 0, 1, 7);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 3);
	for (u32 page = 0; page < 16; page++)
		EXPECT_TRUE(page_holds(dev, page, data[page]));
	end_disk(dev);
}

TEST(lls_moves_the_data_of_the_chunk_that_it_takes)
{
	struct pcm_device *dev = full_disk("size=32K spare=0 retire=lls,chunk=2");

	ASSERT_EQ(pcm_device_discard(dev, PCM_PAGE_SIZE, 2 * PCM_PAGE_SIZE), 0);
	break_cells(dev, 0, 0, 1, 7);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 2);
	EXPECT_EQ(counter(dev, PAGES_RESCUED), 0);
	EXPECT_EQ(pcm_slot_page(&dev->policy, 0), 0);
	EXPECT_EQ(cost_of_read(dev, 0, PCM_EXTRA_ACCESSES), 2);
	EXPECT_TRUE(page_holds(dev, 6, ones) && page_holds(dev, 7, ones));
	end_disk(dev);
}

TEST(lls_fails_the_write_that_pushes_data_out_of_a_full_disk)
{
	struct pcm_device *dev = full_disk("size=32K spare=0 retire=lls,chunk=2");

	ASSERT_EQ(pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE), 0);
	break_cells(dev, 0, 0, 1, 7);
	EXPECT_EQ(write_page(dev, 0, ones), -EIO);
	EXPECT_EQ(counter(dev, PAGES_RESCUED), 2);
	EXPECT_EQ(pcm_device_state(dev), PCM_STATE_WORN_OUT);
	EXPECT_TRUE(page_holds(dev, 6, ones) && page_holds(dev, 7, ones));
	end_disk(dev);
}

static struct sim_result life_of(const char *chip, const char *design)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	static struct sim_result result;
	struct pcm_config config;

	sim_config_init(&config);
	if (pcm_config_parse(&config, chip, &err) || pcm_config_parse(&config, design, &err) ||
	    sim_run(&config, &(struct sim_options){}, 1, &result, &err))
		fail("%s: %s", design, err.buf);
	if (result.doubts)
		fail("%s: fast-forward has doubts", design);
	return result;
}

TEST(each_outlives_its_base_scheme_on_a_small_disk)
{
	const char *const designs[] = { DESIGNS }, *bare = "size=16K", *spared = "size=32K spare=2";

	for (u32 i = 0; i < ARRAY_SIZE(designs); i++) {
		const char *base = i ? "scheme=ecp:6" : "scheme=ecp:1";

		EXPECT_TRUE(life_of(bare, designs[i]).writes_to_50pct >
			    1.05 * life_of(bare, base).writes_to_50pct);
		EXPECT_TRUE(life_of(spared, designs[i]).writes_to_first_loss >
			    1.05 * life_of(spared, base).writes_to_first_loss);
	}
}

/* The first line to fail takes a chunk, at the moment at which it would have ended its page. */
TEST(lls_with_no_spares_first_loses_capacity_when_its_base_does)
{
	const char *const chips[] = { "size=16K seed=1", "size=16K seed=2" };

	for (u32 i = 0; i < ARRAY_SIZE(chips); i++)
		EXPECT_TRUE(fabs(life_of(chips[i], "retire=lls").writes_to_first_loss /
					 life_of(chips[i], "retire=static").writes_to_first_loss -
				 1) < 1e-4);
}

TEST(each_keeps_its_data_under_an_encoder_with_long_lines_and_many_defects)
{
	const char *const designs[] = { DESIGNS };

	for (u32 i = 0; i < ARRAY_SIZE(designs); i++) {
		struct pcm_device *dev = new_disk("size=32K spare=2 endurance=20 cov=0.33 %s %s",
						  i % 2 ? "encode=fnw:32" : "line=1024",
						  designs[i]);

		shadow_wear_out(dev, i);
		EXPECT_GT(counter(dev, LINE_REPAIRS), 0);
		end_disk(dev);
	}
}

/* A plug-in's design: each line of the first page has a row of the store to itself. */
static int twin_read(struct pcm_remap *remap, const struct pcm_line *home, u64 *pattern)
{
	pcm_cells_read(pcm_store_page(remap, home->io, home->index), pcm_store_word(home->index),
		       PCM_ROW_WORDS, pattern);
	return 0;
}

static int twin_write(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	struct pcm_page *page = pcm_store_page(remap, home->io, home->index);

	return pcm_cells_program(home->io, page, pcm_store_word(home->index), PCM_ROW_WORDS,
				 pattern) ?
		       0 :
		       -EIO;
}

static int twin_extend(struct pcm_remap *remap, const struct pcm_line *home, const u64 *pattern)
{
	return -ENOSPC;
}

static int twin_init(struct pcm_policy *policy, struct pcm_text *err)
{
	static const struct pcm_remap_ops ops = { 1, twin_read, twin_write, twin_extend };

	return pcm_remap_attach(policy->encoder->scheme, &ops, NULL, err) ?:
		       pcm_remap_add_store(pcm_policy_remap(policy), 64);
}

static const struct pcm_policy_ops twin = { .kind = { "twin", "A second row for each line" },
					    .init = twin_init };

PCM_PLUGIN("A remapper", .policy = &twin);

TEST(a_plug_in_can_remap_lines_and_needs_a_wear_op_to_be_aged)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_device *dev;

	ASSERT_EQ(pcm_plugin_add(&pcm_this_plugin, &err), 0);
	dev = full_disk("size=4K spare=0 scheme=none retire=twin");
	break_cells(dev, 0, 9, 0, 100);
	EXPECT_TRUE(page_holds(dev, 0, ones));
	EXPECT_EQ(counter(dev, LINES_MARKED), 1);
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);
	EXPECT_EQ(counter(dev, OVERHEAD_BITS), 1 + 512);
	EXPECT_EQ(pcm_device_unsaved_state(dev), NULL);
	EXPECT_EQ(pcm_device_age(dev, &(struct pcm_age){ 1000 }, &err), -EINVAL);
	EXPECT_NE(strstr(err.buf, "--exact"), NULL);
	end_disk(dev);
	pcm_plugin_remove(&pcm_this_plugin);
}

TEST_HARNESS_MAIN
