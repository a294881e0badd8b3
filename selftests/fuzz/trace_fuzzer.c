// SPDX-License-Identifier: GPL-2.0
/* Traces, in each format. */
#include "fuzz/fuzz.h"
#include "trace/trace.h"

#define HEX16 "0123456789abcdef"
#define LINE_DATA HEX16 HEX16 HEX16 HEX16 HEX16 HEX16 HEX16 HEX16

void make_seeds(void)
{
	add_text_seed(
		"fio version 2 iolog\na add\na open\na write 0 8192\na trim 0 4096\na close\n");
	add_text_seed("fio version 3 iolog\n1 a b add\n7 a b read 512 512\n9 a b sync 0 0\n");
	add_text_seed(
		"  8,16 0 3 0.000001000 697 Q WS 8 + 8 [Web Content]\n"
		"  8,16 0 4 0.000002000 697 Q D 16 + 8 [fstrim]\n"
		"  8,16 0 5 0.000003000 697 Q FWS [kworker]\n"
		"  8,16 0 6 0.000004000 0 C R 8 + 8 [0]\nCPU0 (8,16):\n Reads Queued: 1, 4KiB\n");
	add_text_seed("NVMV1\n1 W 0x1040 " LINE_DATA " " LINE_DATA " 0\n");
	add_text_seed("7 R 0xc0 " LINE_DATA " 0\n");
}

static void parse(const char *path)
{
	static const struct trace_options options = { .action = 'q' };
	struct access access;
	struct trace trace;

	trace_open(&trace, path, &options);
	while (trace_next(&trace, &access))
		if (access.len > TRACE_MAX_LEN || access.offset + access.len < access.offset ||
		    (access.has_data && access.len > TRACE_DATA_SIZE))
			fail("an access of %llu bytes at %llu", access.len, access.offset);
	trace_close(&trace);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	parse_as_file(data, size, parse);
	return 0;
}
