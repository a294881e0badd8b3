// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pcmctl/cli/command.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/report/baseline.h"
#include "pcmctl/report/labels.h"
#include "pcmctl/output/quote.h"
#include "pcmctl/report/report.h"

#define SUFFIX ".html"
#define OWN_FILES                                                     \
	"@(run+([0-9])-@(history|life|line-faults|pages|wear|cells)|" \
	"life|written|capacity|faults|line-faults|workload-@(life|capacity)).@(svg|csv)"

/* An earlier report's plots would pass for this one's. */
static void prepare_folder(const char *path)
{
	struct dirent *entry;
	DIR *folder;

	if (mkdir(path, 0777) && errno != EEXIST)
		die("%s: %s", path, strerror(errno));
	folder = opendir(path);
	if (!folder)
		die("%s: %s", path, strerror(errno));
	while ((entry = readdir(folder)))
		if (!fnmatch(OWN_FILES, entry->d_name, FNM_EXTMATCH) &&
		    unlinkat(dirfd(folder), entry->d_name, 0))
			die("%s/%s: %s", path, entry->d_name, strerror(errno));
	closedir(folder);
}

static void write_page(const struct report *report, const char *path)
{
	FILE *out = fopen(path, "we");

	if (!out)
		die("%s: %s", path, strerror(errno));
	report_write_page(report, out);
	if (ferror(out) || fclose(out))
		die("%s: %s", path, strerror(errno));
}

static int run(int argc, char **argv)
{
	struct report report = { .title = "pcmemu report" };
	const char *output = "report" SUFFIX, *baseline = NULL, *suffix;
	const struct cli_option options[] = {
		{ "output", "NAME.html",
		  "The page (default report.html); the rest goes to NAME-files/", .text = &output },
		{ "title", "TEXT", "The page's title", .text = &report.title },
		{ "baseline", "RUN", "The label or number of the run to compare with (default 1)",
		  .text = &baseline },
		{},
	};
	char **operands = parse_options(&report_command, options, argc, argv);

	suffix = strrchr(output, '.');
	if (!suffix || strcasecmp(suffix, SUFFIX))
		die_usage("--output %s: the name must end in %s", output, SUFFIX);
	for (; *operands; operands++)
		runs_load(&report.runs, *operands);
	runs_name(&report.runs);
	if (baseline)
		baseline_choose(&report.runs, baseline);
	report_need_gnuplot();

	report.folder = text_of("%.*s-files", (int)(suffix - output), output);
	prepare_folder(report.folder);
	report_write_data(&report);
	report_draw(&report);
	write_page(&report, output);
	puts(output);

	runs_free(&report.runs);
	free(report.figures);
	free(report.folder);
	return EXIT_SUCCESS;
}

const struct command report_command = {
	.name = "report",
	.operands = "[LABEL=]SOURCE...",
	.summary = "Draw disks, snapshots and simulations on one HTML page",
	.details =
		"A SOURCE is a disk, a snapshot, a log of watch or replay, or the JSON or CSV of\n"
		"sim or sweep. A log and its disk or snapshot, under one LABEL, are one run.\n"
		"It needs gnuplot.\n\n"
		"Example: pcmctl report ecp=/dev/pcm0 ecp=watch.csv sim.json --output ecp.html",
	.min_operands = 1,
	.max_operands = ANY_NUMBER,
	.run = run,
};
