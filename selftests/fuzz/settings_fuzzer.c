// SPDX-License-Identifier: GPL-2.0
/* The words of PCM_IOC_CREATE. What is accepted must print as it parses, and hold data. */
#include "fuzz/fuzz.h"

void make_seeds(void)
{
	PCM_DEFINE_TEXT(all, PCM_CONFIG_SIZE);
	struct pcm_config config;

	pcm_config_init(&config);
	pcm_config_print(&config, &all);
	add_text_seed(all.buf);
	add_text_seed("endurance=2.5e3 cov=25% spare=8K clock=3d mem_limit=1G");
	for (u32 i = 0; example_at(i); i++)
		add_text_seed(example_at(i));
}

static void expect_round_trip(const struct pcm_config *config)
{
	PCM_DEFINE_TEXT(first, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(second, PCM_CONFIG_SIZE);
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct pcm_config again;

	pcm_config_print(config, &first);
	pcm_config_init(&again);
	if (pcm_config_parse(&again, first.buf, &err))
		fail("'%s' is refused: %s", first.buf, err.buf);
	pcm_config_print(&again, &second);
	if (strcmp(first.buf, second.buf))
		fail("'%s' comes back as '%s'", first.buf, second.buf);
}

static void try_out(struct pcm_config *config)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	u64 data[PCM_PAGE_WORDS], random = 1;
	struct pcm_device *dev;
	int ret;

	config->size = PCM_PAGE_SIZE;
	config->spare = (struct pcm_spare){ 1 };
	config->mem_limit = min_t(u64, config->mem_limit, 64 << 20);
	ret = pcm_device_create(config, NULL, NULL, &dev, &err);
	expect_reason(ret, &err);
	if (ret)
		return;
	fill_random(data, sizeof(data), &random);
	if (!write_page(dev, 0, data) && !page_holds(dev, 0, data) && !dev->policy.ops->loses_data)
		fail("the disk lost a write");
	end_disk(dev);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	char *words = strndup((const char *)data, size);
	struct pcm_config config;
	int ret;

	pcm_config_init(&config);
	ret = pcm_config_parse(&config, words, &err);
	free(words);
	expect_reason(ret, &err);
	if (!ret) {
		expect_round_trip(&config);
		try_out(&config);
	}
	return 0;
}
