/* SPDX-License-Identifier: GPL-2.0 */
/* What the fuzz targets share. A target aborts on a finding. */
#ifndef PCM_FUZZ_H
#define PCM_FUZZ_H

#include "core/support.h"

/* libFuzzer's interface. */
int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const u8 *data, size_t size);
size_t LLVMFuzzerCustomMutator(u8 *data, size_t size, size_t max_size, unsigned int seed);
size_t LLVMFuzzerMutate(u8 *data, size_t size, size_t max_size);

/* Each target defines this. It is called if FUZZ_SEEDS names a folder for them. */
void make_seeds(void);
void add_seed(const void *data, size_t size);
void add_text_seed(const char *text);

/* The settings of the registry's examples, in turn, and then NULL. */
const char *example_at(u32 index);

/* Further settings, which go with any example. Every number names some. */
const char *chip_at(u32 index);

/* The least disk on which an example can do all that it does. */
const char *size_for(const char *example);

/* Aborts unless @ret is success, or a failure with a reason. */
void expect_reason(int ret, const struct pcm_text *err);

/* Puts the input in a file for @parse, and returns when that does or when it refuses. */
void parse_as_file(const u8 *data, size_t size, void (*parse)(const char *path));

#endif
