/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A folder of outcomes: one JSON file each, named after its question. A file appears whole
 * or not at all, so any number of processes and machines may share the folder.
 */
#ifndef PCMCTL_STORE_H
#define PCMCTL_STORE_H

#include "pcmctl/sweep/outcome.h"

/* Makes the folder if need be, and returns its absolute path, which the caller frees. */
char *store_open(const char *folder);
/* Returns NULL if there is no usable outcome. */
struct json_object *store_get(const char *folder, const struct simulation *simulation);
void store_put(const char *folder, const struct simulation *simulation,
	       struct json_object *outcome);

#endif
