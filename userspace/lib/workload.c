// SPDX-License-Identifier: GPL-2.0
/* Recording a workload, and ageing a disk under one. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "lib/error.h"

int pcmemu_jump(unsigned int disk, uint32_t page, const struct pcm_line_use *lines,
		uint32_t line_count, const uint16_t *cell_rates, struct pcm_jump *jump,
		struct pcmemu_error *err)
{
	struct pcm_jump_request request = {
		.lines = (uintptr_t)lines,
		.cell_rates = (uintptr_t)cell_rates,
		.line_count = line_count,
		.page = page,
		.jump = { jump->writes, jump->lookahead },
	};
	int ret = pcmemu_request(PCM_IOC_JUMP, disk, &request.head, sizeof(request), err);

	if (!ret)
		*jump = request.jump;
	return ret;
}

int pcmemu_record_open(unsigned int disk, struct pcmemu_error *err)
{
	struct pcm_request request;

	return pcmemu_request(PCM_IOC_RECORD, disk, &request, sizeof(request), err);
}

int pcmemu_record_read(int fd, struct pcm_recorded_page *record, struct pcmemu_error *err)
{
	ssize_t len = read(fd, record, PCM_MAX_RECORDED_SIZE);

	if (len >= 0)
		return len > 0;
	if (errno == ENOMEM)
		return pcmemu_fail(err, ENOMEM, "the recording ran out of room; raise mem_limit");
	return pcmemu_fail(err, errno, "cannot read the recording: %s", strerror(errno));
}
