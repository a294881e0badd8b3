/* SPDX-License-Identifier: GPL-2.0 */
/* Weighs the published formats against a sample that has data. */
#ifndef PCM_TRACE_DETECT_CANDIDATES_H
#define PCM_TRACE_DETECT_CANDIDATES_H

#include "trace/detect/sample.h"

/* Each of these three returns NULL if there is none. @header and @earlier may be NULL. */
const struct trace_format *format_with_header(const struct trace_row *header);
const struct trace_format *best_candidate(struct sample *sample);
/*
 * Exits with a question unless one is clear, or is that of the @earlier parts. With @strictly,
 * a few rows that fit are not enough, as a README may quote some.
 */
const struct trace_format *choose_candidate(struct sample *sample,
					    const struct trace_format *earlier, bool strictly);

bool mostly_fits(struct sample *sample, const struct trace_format *format);
/* Whether the first row leaves no doubt. */
bool starts_surely(struct sample *sample);

#endif
