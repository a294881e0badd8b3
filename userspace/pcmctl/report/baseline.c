// SPDX-License-Identifier: GPL-2.0
#include <math.h>

#include "core/base/number.h"
#include "pcmctl/cli/fail.h"
#include "pcmctl/report/baseline.h"
#include "pcmctl/output/readable.h"

static struct run *find_run(const struct runs *runs, const char *name)
{
	u64 number;

	for_each_run(run, runs)
		if (!strcmp(run->label, name))
			return run;
	if (pcm_parse_count(name, &number) || !number || number > runs->count)
		die_usage("--baseline %s: allowed: a run's label, such as '%s', or 1 to %u", name,
			  runs->run->label, runs->count);
	return &runs->run[number - 1];
}

void baseline_choose(struct runs *runs, const char *name)
{
	for (struct run *run = find_run(runs, name); run > runs->run; run--)
		swap(run[0], run[-1]);
}

const struct run *baseline_of(const struct runs *runs, const struct run *run)
{
	const struct run *first = runs->run;

	while (run_kind(first) != run_kind(run))
		first++;
	return first;
}

double run_measure(const struct run *run, const char *key)
{
	return strcmp(key, WRITES_PER_PAGE) ? run_number(run, key) : run_host_writes(run);
}

/* The bytes written leave out the life that ageing used up. */
static bool is_partial(const struct run *run, const char *key)
{
	return !strcmp(key, "bytes_written") && run_number(run, "aged_writes") > 0;
}

struct number_text baseline_ratio(const struct runs *runs, const struct run *run, const char *key)
{
	const struct run *baseline = baseline_of(runs, run);
	double ratio = run_measure(run, key) / run_measure(baseline, key);
	/* A disk that still works has not shown its whole life. */
	const char *bound = !run_has_ended(run)	     ? "at least " :
			    !run_has_ended(baseline) ? "at most " :
						       "";
	struct number_text result = {};

	if (run == baseline || !is_readable(ratio) || is_partial(run, key) ||
	    is_partial(baseline, key) || (!run_has_ended(run) && !run_has_ended(baseline)))
		return result;
	if (ratio >= 0.1 && ratio < 10)
		snprintf(result.text, sizeof(result.text), "%s%.2f×", bound, ratio);
	else
		snprintf(result.text, sizeof(result.text), "%s%.18s×", bound, readable(ratio).text);
	return result;
}
