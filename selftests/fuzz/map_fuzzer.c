// SPDX-License-Identifier: GPL-2.0
/* Fault maps. */
#include "fuzz/fuzz.h"
#include "pcmctl/input/faults.h"

#define PAGES 100

static struct fault_list list;

void make_seeds(void)
{
	add_text_seed("1,20,1\n3 4e3\n5\t6\t\n");
	add_text_seed(
		"sep=;\r\n\"Page\";\"Cell\";\"Value\"\r\n\"1\"; 20 ;1\r\n;;\r\n3;4.000;#N/A\r\n");
	add_text_seed("Value,Comment,Cell,Page\n1,\"hot, worn\",20,1\n,,4000,3 # cold\n");
	add_text_seed("page,cell,note\n1,2,\"a \"\"b\"\"\n#c; d\"\n3,4,\"\n5;6;7\" e\n");
}

static void parse(const char *path)
{
	faults_read_map(&list, path, PAGES, 0);
	for (const struct pcm_fault *fault = list.faults; fault < list.faults + list.count; fault++)
		if (fault->page >= PAGES || fault->cell >= list.cells ||
		    fault->value >= list.levels)
			fail("a fault is out of range");
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	list = (struct fault_list){ .cells = PCM_PAGE_BITS, .levels = 2 };
	parse_as_file(data, size, parse);
	free(list.faults);
	return 0;
}
