// SPDX-License-Identifier: GPL-2.0
#include "core/cells/page.h"

#define LEVEL_SALT 0x6c6576656cULL

u32 pcm_cell_address(const struct pcm_medium *medium, u32 number)
{
	u32 cells = pcm_config_line_cells(&medium->env->config);
	u32 width = pcm_symbol_width(medium->levels);

	if (number >= medium->data_cells)
		return medium->data_rows * PCM_ROW_BITS + (number - medium->data_cells) * width;
	return number / cells * ALIGN(cells * width, 64) + number % cells * width;
}

u32 pcm_cell_number(const struct pcm_medium *medium, u32 cell)
{
	u32 cells = pcm_config_line_cells(&medium->env->config), stride = ALIGN(2 * cells, 64);
	u32 data_bits = medium->data_rows * PCM_ROW_BITS;

	if (medium->levels == 2)
		return cell;
	if (cell >= data_bits)
		return medium->data_cells + (cell - data_bits) / 2;
	return cell / stride * cells + cell % stride / 2;
}

u32 pcm_seeded_level(const struct pcm_page *page, u32 cell)
{
	u64 random = pcm_random_fork(page->medium->lifetimes.seed ^ LEVEL_SALT,
				     (u64)page->index << 32 | cell);

	return pcm_random_below(&random, page->medium->levels);
}
