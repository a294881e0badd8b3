/* SPDX-License-Identifier: GPL-2.0 */
/* What plain Aegis hands over to: block cooperation, or the shortcuts for whole pages. */
#ifndef PCM_RECOVER_PARTITION_AEGIS_VARIANTS_H
#define PCM_RECOVER_PARTITION_AEGIS_VARIANTS_H

#include "core/recover/partition/aegis_grid.h"

/* Adds the fields of block cooperation to scheme->meta_bits, and takes over scheme->ops. */
int pcm_aegis_add_coop(struct pcm_scheme *scheme, struct pcm_text *err);

/* The shortcuts of plain Aegis (aegis_rows.c). The first is for ops->init. */
void pcm_aegis_reserve_rows(struct pcm_scheme *scheme);
void pcm_aegis_read_rows(const struct pcm_line *line, u64 marked, u64 *patterns);
int pcm_aegis_write_rows(const struct pcm_line *line, u64 *lines, u64 marked, const u64 *patterns);

#endif
