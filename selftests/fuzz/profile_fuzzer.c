// SPDX-License-Identifier: GPL-2.0
/* The body of a profile, which its file's checksum would shield. What loads is then simulated. */
#include "fuzz/fuzz.h"
#include "sim/sim.h"
#include "workload/tally.h"

/* An input's last byte picks one. */
static const char *const designs[] = { "", "level=start-gap", "retire=drm scheme=none",
				       "level=security-refresh scheme=ecp:1", "encode=fnw:32" };

void make_seeds(void)
{
	static const struct access accesses[] = {
		{ ACCESS_WRITE, .offset = 0, .len = 2 * PCM_PAGE_SIZE },
		{ ACCESS_WRITE, .offset = 512, .len = 512 },
		{ ACCESS_DISCARD, .offset = PCM_PAGE_SIZE, .len = PCM_PAGE_SIZE },
		{ ACCESS_WRITE, .offset = 8192, .len = 64, .has_data = true, .data = { 1 } },
		{ ACCESS_WRITE, .offset = 8192, .len = 64, .has_data = true,
		  .data = { 0xfe, 0xff } },
	};
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct tally *tally = tally_new();
	struct profile profile;
	void *bytes;
	size_t size;

	for (u32 i = 0; i < ARRAY_SIZE(accesses); i++)
		tally_add(tally, &accesses[i]);
	tally_finish(tally, &profile);
	if (!profile.head.details)
		fail("the seed has no row whose bits differ");
	if (profile_encode(&profile, &bytes, &size, &err))
		fail("%s", err.buf);
	bytes = realloc(bytes, size + 1);
	for (u8 design = 0; design < ARRAY_SIZE(designs); design++) {
		((u8 *)bytes)[size] = design;
		add_seed(bytes, size + 1);
	}
	free(bytes);
	profile_free(&profile);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct workload workload = {};
	const struct sim_options options = { .workload = &workload, .stop_bytes = 1e9 };
	static struct sim_result result;
	struct pcm_config config;
	int ret = profile_decode(&workload.profile, data, size - !!size, &err);

	expect_reason(ret, &err);
	if (ret)
		return 0;
	sim_config_init(&config);
	if (pcm_config_parse(&config, "size=16K spare=1 endurance=1e3", &err) ||
	    pcm_config_parse(&config, designs[data[size - 1] % ARRAY_SIZE(designs)], &err))
		fail("%s", err.buf);
	if (workload.profile.head.spans)
		expect_reason(sim_run(&config, &options, 1, &result, &err), &err);
	profile_free(&workload.profile);
	return 0;
}
