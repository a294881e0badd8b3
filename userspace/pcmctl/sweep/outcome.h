/* SPDX-License-Identifier: GPL-2.0 */
/* The outcome of a simulation as JSON, and the tables that are made from that. */
#ifndef PCMCTL_OUTCOME_H
#define PCMCTL_OUTCOME_H

#include "pcmctl/output/output.h"
#include "pcmctl/sweep/simulation.h"

/* A new object that says what is simulated: all that the outcome depends on. */
struct json_object *outcome_question(const struct simulation *simulation);
/* A new object with the question and its answer. */
struct json_object *outcome_json(const struct simulation *simulation);
/* Whether @outcome has every part that the printers need, and answers @question. */
bool outcome_answers(struct json_object *outcome, struct json_object *question);

void outcome_print_table(struct json_object *outcome);
void outcome_print_csv(struct json_object *outcome, bool with_header);
void outcome_print_curve_csv(struct json_object *outcome);

/* Repeats its warnings on stderr; each only once, however many outcomes have it. */
void outcome_warn(struct json_object *outcome);

#endif
