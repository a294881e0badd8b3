// SPDX-License-Identifier: GPL-2.0
/* Cells of three and four levels: packing, wear, the symbol code, and symbol shifting. */
#include "core/encode/ternary.h"
#include "core/recover/codes/multilevel_bch_layout.h"
#include "fixture.h"
#include "line.h"
#include "shadow.h"

#define LINE_WORDS 32

static const char *const kinds[] = { [3] = "cell=3lc", [4] = "cell=4lc" };

static void rig_for(struct rig *rig, u32 levels, const char *settings)
{
	PCM_DEFINE_TEXT(all, PCM_CONFIG_SIZE);

	pcm_print(&all, "%s %s", kinds[levels], settings);
	rig_init(rig, all.buf, levels);
}

TEST(three_bits_go_into_two_cells)
{
	u64 data[8], cells[11], back[8], random = 1;

	fill_random(data, sizeof(data), &random);
	pcm_ternary_pack(cells, data, 512);
	for (u32 at = 0; at < 512; at += 3) {
		u32 value = pcm_field(data, at, min(512 - at, 3));

		ASSERT_EQ(pcm_field(cells, at / 3 * 4, 2), value % 3);
		ASSERT_EQ(pcm_field(cells, at / 3 * 4 + 2, 2), value / 3);
	}
	pcm_ternary_unpack(back, cells, 512);
	EXPECT_EQ(memcmp(back, data, sizeof(data)), 0);
}

/* One plain counter for each cell of a line, from new until all have stuck. */
TEST(wear_follows_the_transitions)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		u64 wear[342] = {}, life[342], pattern[LINE_WORDS], sets = 0, resets = 0;
		struct rig rig;
		u32 held[342], cells;

		rig_for(&rig, levels, "scheme=none reset_wear=3 endurance=100 cov=0.4");
		cells = rig.line.scheme->bits / 2;
		for (u32 i = 0; i < cells; i++) {
			life[i] = pcm_cell_lifetime(&rig.dev->medium, 0, 2 * i);
			held[i] = pcm_cell_level(rig.line.page, 2 * i);
		}
		for (int write = 0; write < 300; write++) {
			pcm_pattern_draw(rig.line.scheme, pattern, &rig.random);
			pcm_line_program(&rig.line, pattern);
			for (u32 i = 0; i < cells; i++) {
				u32 level = wear[i] < life[i] ? pcm_field(pattern, 2 * i, 2) :
								held[i];

				sets += level > held[i];
				resets += level < held[i];
				wear[i] += (level > held[i]) + 3 * (level < held[i]);
				held[i] = level;
				ASSERT_EQ(pcm_cell_level(rig.line.page, 2 * i), level);
				ASSERT_EQ(pcm_cell_is_stuck(rig.line.page, 2 * i),
					  wear[i] >= life[i]);
			}
		}
		EXPECT_TRUE(pcm_cell_is_stuck(rig.line.page, 0));
		EXPECT_EQ(counter(rig.dev, CELL_SETS), sets);
		EXPECT_EQ(counter(rig.dev, CELL_RESETS), resets);
		rig_exit(&rig);
	}
}

static void note_fault(void *context, const struct pcm_event *event)
{
	if (event->type == PCM_EVENT_FAULT)
		*(struct pcm_event *)context = *event;
}

TEST(any_cell_can_be_stuck_at_any_level)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_event event;
	struct pcm_device *dev = try_disk("size=4K cell=3lc cov=0", note_fault, &event, &err);
	const struct pcm_fault bad[] = { { 0, 64 * 342, 0 }, { 0, 0, 3 } };
	u64 data[PCM_PAGE_WORDS], random = 1;
	u32 stuck;

	fill_random(data, sizeof(data), &random);
	ASSERT_EQ(write_page(dev, 0, data), 0);
	for (u32 level = 0; level < 3; level++) {
		inject(dev, 0, 64 * 342 - 1 - level, level);
		EXPECT_EQ(event.cell, 64 * 342 - 1 - level);
		EXPECT_EQ(event.value, level);
		EXPECT_TRUE(page_holds(dev, 0, data));
	}
	EXPECT_EQ(counter(dev, PAGES_RETIRED), 0);
	EXPECT_EQ(pcm_device_inject(dev, &bad[0], 1, &stuck, &err), -EINVAL);
	EXPECT_EQ(pcm_device_inject(dev, &bad[1], 1, &stuck, &err), -EINVAL);
	end_disk(dev);
}

static void spoil(const struct pcm_symbol_code *code, u64 *word, const u64 *sent, u32 errors,
		  u64 *random)
{
	while (errors) {
		u32 at = 2 * pcm_random_below(random, pcm_symbol_code_length(code));
		u32 level = pcm_random_below(random, code->field.levels);

		if (pcm_field(word, at, 2) != pcm_field(sent, at, 2) ||
		    level == pcm_field(sent, at, 2))
			continue;
		pcm_field_assign(word, at, 2, level);
		errors--;
	}
}

/* Returns how many of the trials were refused, and aborts unless the rest came out right. */
static u32 refusals(u32 levels, const char *settings, u32 errors, u32 trials)
{
	u64 sent[2 * PCM_PAGE_WORDS] = {}, word[2 * PCM_PAGE_WORDS];
	const struct pcm_multilevel_bch *bch;
	struct rig rig;
	u32 refused = 0;

	rig_for(&rig, levels, settings);
	bch = rig.line.scheme->state;
	while (trials--) {
		pcm_pattern_draw(rig.line.scheme, sent, &rig.random);
		pcm_symbol_code_encode(&bch->code, rig.line.io, sent);
		pcm_words_copy(word, sent, bch->words);
		spoil(&bch->code, word, sent, errors, &rig.random);
		if (pcm_symbol_code_correct(&bch->code, rig.line.io, word))
			refused++;
		else if (!pcm_words_equal(word, sent, bch->words))
			fail("%s %s: %u errors were miscorrected", kinds[levels], settings, errors);
	}
	rig_exit(&rig);
	return refused;
}

TEST(the_code_corrects_t_cells_and_refuses_more)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		for (u32 errors = 0; errors <= 6; errors++)
			EXPECT_EQ(refusals(levels, "scheme=bch:6", errors, 100), 0);
		EXPECT_EQ(refusals(levels, "scheme=bch:6", 7, 100), 100);
		EXPECT_EQ(refusals(levels, "scheme=bch:1 line=64", 1, 300), 0);
		EXPECT_EQ(refusals(levels, "scheme=bch:20 line=64", 20, 20), 0);
		EXPECT_EQ(refusals(levels, "scheme=bch:64 line=32768", 64, 2), 0);
	}
}

/* Sticks the first cells of the data, and of the parity, at levels that go round in turn. */
static void stick_evenly(struct rig *rig, u32 in_data, u32 in_parity)
{
	const struct pcm_multilevel_bch *bch = rig->line.scheme->state;
	u32 first = 2 * bch->code.message - rig->line.scheme->bits;

	rig_next_page(rig);
	for (u32 i = 0; i < in_data; i++)
		rig_stick_data(rig, 2 * i, i % rig->line.scheme->levels);
	for (u32 i = 0; i < in_parity; i++)
		rig_stick_meta(rig, first + 2 * i, i % rig->line.scheme->levels);
}

/* Every way to write to @faults stuck cells: the bound holds for all, and some reach it. */
TEST(theorem_3_bounds_the_cells_left_wrong)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		for (u32 faults = 3; faults <= 6; faults++) {
			u32 bound = faults * (levels - 1) / levels;

			for (u32 t = bound - 1; t <= bound; t++) {
				PCM_DEFINE_TEXT(settings, 64);
				struct rig rig;
				u32 failed = 0;

				pcm_print(&settings, "line=64 scheme=bch:%u,invert=separate", t);
				rig_for(&rig, levels, settings.buf);
				stick_evenly(&rig, faults, 0);
				for (u64 data[2] = {}; *data < BIT(2 * faults); ++*data)
					if (levels == 4 || !(*data & (*data >> 1) & PCM_EVEN_BITS))
						failed += !rig_write(&rig, data);
				EXPECT_EQ(failed > 0, t < bound);
				rig_exit(&rig);
			}
		}
	}
}

TEST(theorem_4_holds_for_integrated_protection)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		struct rig rig;

		rig_for(&rig, levels, "scheme=bch:6,invert=integrated");
		for (u32 in_parity = 0; in_parity <= 6; in_parity++) {
			stick_evenly(&rig, (6 - in_parity) * levels / (levels - 1), in_parity);
			EXPECT_EQ(line_failures(&rig, 200), 0);
		}
		stick_evenly(&rig, 6, 5);
		EXPECT_GT(line_failures(&rig, 200), 0);
		rig_exit(&rig);
	}
}

TEST(theorem_5_is_exact_for_separate_protection)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		const u32 defective = DIV_ROUND_UP(levels * (6 + 1), levels - 1);
		struct rig rig;

		rig_for(&rig, levels, "scheme=bch:6,invert=separate");
		for (u32 in_parity = 0; in_parity < defective; in_parity += 3) {
			stick_evenly(&rig, defective - 1 - in_parity, in_parity);
			EXPECT_EQ(line_failures(&rig, 200), 0);
			stick_evenly(&rig, defective - in_parity, in_parity);
			EXPECT_GT(line_failures(&rig, 200), 0);
		}
		rig_exit(&rig);
	}
}

TEST(a_stuck_shift_cell_fixes_the_shift)
{
	struct rig rig;

	rig_for(&rig, 3, "scheme=bch:6,invert=separate");
	for (u32 level = 0; level < 3; level++) {
		stick_evenly(&rig, 6, 0);
		rig_stick_meta(&rig, rig.line.scheme->meta_bits - 2, level);
		EXPECT_EQ(line_failures(&rig, 100), 0);
	}
	rig_exit(&rig);
}

TEST(ecp_survives_n_faults_in_the_data_or_one_to_an_entry)
{
	for (u32 levels = 3; levels <= 4; levels++) {
		struct rig rig;

		rig_for(&rig, levels, "scheme=ecp:6");
		for (u32 trial = 0; trial < 140; trial++, rig_next_page(&rig)) {
			for (u32 fault = 0; fault < 6; fault++) {
				u32 entry_cells = rig.line.scheme->meta_bits / 2 / 6;
				u32 cell = (fault + trial) % 6 * entry_cells +
					   pcm_random_below(&rig.random, entry_cells);

				if (pcm_random_below(&rig.random, 6) < trial % 7)
					rig_stick_meta(&rig, 2 * cell,
						       pcm_random_below(&rig.random, levels));
				else
					rig_stick_random(&rig);
				ASSERT_EQ(line_failures(&rig, 6), 0);
			}
		}
		for (u32 fault = 0; fault < 7; fault++)
			rig_stick_random(&rig);
		EXPECT_GT(line_failures(&rig, 30), 0);
		rig_exit(&rig);
	}
}

static void wear_out(const char *cell, const char *upper, const char *lower)
{
	static u64 seed;
	struct pcm_device *dev;

	dev = new_disk("size=16K spare=2 endurance=40 cov=0.2 seed=%llu %s %s %s", ++seed, cell,
		       upper, lower);
	shadow_wear_out(dev, seed);
	end_disk(dev);
}

PLAIN_FIXTURE(shadow);

TEST_F_TIMEOUT(shadow, every_cell_with_every_scheme_and_encoder_loses_nothing, 300)
{
	static const char *const schemes[] = { "scheme=none", "scheme=ecp:4", "scheme=bch:3",
					       "scheme=bch:3,invert=integrated",
					       "scheme=bch:3,invert=separate" };
	static const char *const encoders[] = { "encode=dw", "encode=fnw:25,cost=1:2",
						"encode=cafo:15x16" };

	for (u32 levels = 3; levels <= 4; levels++) {
		for (u32 i = 0; i < ARRAY_SIZE(schemes); i++)
			for (u32 j = 0; j < ARRAY_SIZE(encoders); j++)
				wear_out(kinds[levels], encoders[j], schemes[i]);
		wear_out(kinds[levels], "encode=cafo:3x4,optimize=on", "scheme=ecp:2 line=64");
		wear_out(kinds[levels], "line=32768", "scheme=bch:20");
	}
}

TEST_F_TIMEOUT(shadow, everything_else_works_or_is_refused_with_the_reason, 300)
{
	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++) {
		const struct pcm_kind *kind;

		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++) {
			PCM_DEFINE_TEXT(settings, PCM_CONFIG_SIZE);

			pcm_print(&settings, "cell=3lc %s", kind->examples[0]);
			if (layer != PCM_LAYER_LEVEL && !kind->multilevel) {
				EXPECT_TRUE(is_refused(settings.buf, "so it needs cell=slc"));
				continue;
			}
			if (layer <= PCM_LAYER_RETIRE)
				wear_out(settings.buf, "", "");
		}
	}
	EXPECT_TRUE(is_refused("cell=4lc encode=cafo:2x64", "at most 32 on a side"));
}

TEST_HARNESS_MAIN
