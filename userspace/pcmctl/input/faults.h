/* SPDX-License-Identifier: GPL-2.0 */
/* Lists of faults to inject: from a map file, or drawn at random. Any error exits. */
#ifndef PCMCTL_FAULTS_H
#define PCMCTL_FAULTS_H

#include "core/kernel.h"

struct fault_list {
	struct pcm_fault *faults;
	u32 count, capacity;
	u32 cells, levels; /* of a page, and of a cell, on the disk that they are for */
};

void faults_add(struct fault_list *list, u32 page, u32 cell, u32 value);

/* Reads rows of page, cell and value. A row with no value gets @value. */
void faults_read_map(struct fault_list *list, const char *path, u32 pages, u32 value);

/* Draws @count different cells, evenly, from the @pages that start at @first_page. */
void faults_draw(struct fault_list *list, u32 count, u64 seed, u32 first_page, u32 pages,
		 u32 value);

#endif
