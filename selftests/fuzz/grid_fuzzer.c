// SPDX-License-Identifier: GPL-2.0
/* The grid file of a sweep. */
#include "fuzz/fuzz.h"
#include "pcmctl/sweep/grid.h"

static struct grid grid;

void make_seeds(void)
{
	add_text_seed("scheme=ecp:1..3,coop=multi,aegis:17x31\ncov=0.1,0.2 seed=1..5\n");
	add_text_seed(
		"sep=;\r\nsize;1..2M;4M\r\n\"encode\";fnw:8,cost=1..2:1|dw\r\nspare 5..6%\r\n");
}

static void parse(const char *path)
{
	PCM_DEFINE_TEXT(label, PCM_CONFIG_SIZE);
	struct settings settings;

	grid_load(&grid, path, (char *const[]){ NULL });
	if (!grid.points || grid.points > MAX_GRID_POINTS)
		fail("a grid of %u points", grid.points);
	grid_point(&grid, grid.points - 1, &settings);
	grid_label(&grid, grid.points - 1, &label);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	parse_as_file(data, size, parse);
	grid_free(&grid);
	return 0;
}
