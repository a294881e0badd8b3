// SPDX-License-Identifier: GPL-2.0
/* trial KIND SETTINGS [NUMBER...]; each kind's function says what its numbers are. */
#include <stdarg.h>

#include "trial.h"

static const struct {
	const char *name;
	void (*run)(struct trial *trial);
	int numbers;
} kinds[] = {
	{ "failures", trial_failures, 1 },
	{ "holds", trial_holds, 1 },
	{ "forecasts", trial_forecasts, 1 },
	{ "line-lives", trial_line_lives, 0 },
	{ "matching", trial_matching, 4 },
	{ "enlistments", trial_enlistments, 0 },
	{ "accesses", trial_accesses, 1 },
	{ "busy-time", trial_busy_time, 2 },
	{ "independent", trial_independent, 0 },
	{ "steady", trial_steady, 0 },
	{ "updates", trial_updates, 1 },
	{ "inversions", trial_inversions, 1 },
	{ "wears", trial_wears, 0 },
};

void need(int ret, const char *reason)
{
	if (!ret)
		return;
	fprintf(stderr, "trial: %s\n", reason);
	exit(EXIT_FAILURE);
}

void fill_random(u64 *words, u32 count, u64 *random)
{
	while (count--)
		words[count] = pcm_random(random);
}

void print_item(const char *format, ...)
{
	static const char *separator = "";
	va_list args;

	fputs(separator, stdout);
	separator = ", ";
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
}

static void hear(void *context, const struct pcm_event *event)
{
	struct trial *trial = context;

	trial->enlistments += event->type == PCM_EVENT_PAGE && event->value == PCM_PAGE_CANDIDATE;
}

int main(int argc, char **argv)
{
	PCM_DEFINE_TEXT(err, PCM_ERROR_SIZE);
	struct trial trial = {};
	struct pcm_config config;
	u32 kind = 0;

	need(argc < 3, "usage: trial KIND SETTINGS [NUMBER...]");
	while (kind < ARRAY_SIZE(kinds) && strcmp(argv[1], kinds[kind].name))
		kind++;
	need(kind == ARRAY_SIZE(kinds), "unknown kind of trial");
	need(argc != 3 + kinds[kind].numbers, "wrong count of numbers");
	for (int i = 0; i < kinds[kind].numbers; i++)
		need(pcm_parse_count(argv[3 + i], &trial.numbers[i]), "not a number");

	pcm_config_init(&config);
	config.simulated = true;
	need(pcm_config_parse(&config, "spare=0 endurance=1e12 cov=0 meta_wear=off", &err) ?:
		     pcm_config_parse(&config, argv[2], &err)				   ?:
		     pcm_device_create(&config, hear, &trial, &trial.dev, &err),
	     err.buf);
	trial.io = &trial.dev->lanes[0].io;
	trial.pages = config.size / PCM_PAGE_SIZE;
	trial.random = config.seed;

	putchar('[');
	kinds[kind].run(&trial);
	puts("]");
	pcm_device_destroy(trial.dev);
	return EXIT_SUCCESS;
}
