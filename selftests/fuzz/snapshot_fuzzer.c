// SPDX-License-Identifier: GPL-2.0
/* The header and the compression of a snapshot file. Its checksum shields the image inside. */
#include <limits.h>

#include "fuzz/fuzz.h"
#include "pcmctl/input/snapshot.h"

#define MOST_EXPANDED (1 << 20)

void make_seeds(void)
{
	struct pcm_device *dev = new_disk("size=8K");
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/seed", getenv("FUZZ_SEEDS"));
	pcm_device_write_zeroes(dev, 0, PCM_PAGE_SIZE);
	snapshot_save(path, dev);
	end_disk(dev);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct image image;
	int ret = sealed_unpack(&snapshot_format, data, size, MOST_EXPANDED, &image, &err);

	expect_reason(ret, &err);
	if (ret)
		return 0;
	if (image.size > MOST_EXPANDED)
		fail("it expanded to %zu bytes", image.size);
	free(image.bytes);
	return 0;
}
