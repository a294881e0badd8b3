// SPDX-License-Identifier: GPL-2.0
/* The settings file of --config. */
#include "fuzz/fuzz.h"
#include "pcmctl/input/settings.h"

void make_seeds(void)
{
	static const char utf16[] = "\xff\xfes\0e\0e\0d\0=\0\x32\0\r\0\n";

	add_text_seed("\xef\xbb\xbf# chip\r\n SIZE = 8 M # big\r\nSpare\xc2\xa0= 5 %\r\n");
	add_text_seed("scheme = \"ecp : 4\", coop=multi;cov=0.1,\tencode=fnw:32,cost=1:2\n");
	add_seed(utf16, sizeof(utf16));
}

static void parse(const char *path)
{
	struct settings settings;

	settings_load(&settings, path, (char *const[]){ NULL });
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	parse_as_file(data, size, parse);
	return 0;
}
