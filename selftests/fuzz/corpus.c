// SPDX-License-Identifier: GPL-2.0
/* The first inputs of a target. They are made afresh, so they follow the registry. */
#include <limits.h>

#include "fuzz/fuzz.h"

void add_seed(const void *data, size_t size)
{
	static u32 count;
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", getenv("FUZZ_SEEDS"), count++);
	file = fopen(path, "w");
	if (!file || !fwrite(data, size, 1, file) || fclose(file))
		fail("%s: %s", path, strerror(errno));
}

void add_text_seed(const char *text)
{
	add_seed(text, strlen(text));
}

const char *example_at(u32 index)
{
	const struct pcm_kind *kind;

	for (enum pcm_layer layer = 0; layer < PCM_NR_LAYERS; layer++)
		for (u32 i = 0; (kind = pcm_kind_at(layer, i)); i++)
			for (const char *const *example = kind->examples; *example; example++)
				if (!index--)
					return *example;
	return NULL;
}

const char *chip_at(u32 index)
{
	static const char *const chips[] = { "", "defects=redraw page_cov=0.1",
					     "count=weak weak_cells=70" };

	return chips[index % ARRAY_SIZE(chips)];
}

const char *size_for(const char *example)
{
	if (strstr(example, "retire=drm") || strstr(example, "retire=repram") ||
	    strstr(example, "retire=external"))
		return "size=16K spare=2";
	if (strstr(example, "retire=") || strstr(example, "level="))
		return "size=8K spare=1";
	return "size=4K spare=1";
}

void expect_reason(int ret, const struct pcm_text *err)
{
	if (ret && !err->len)
		fail("error %d came with no reason", ret);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	if (getenv("FUZZ_SEEDS"))
		make_seeds();
	return 0;
}
