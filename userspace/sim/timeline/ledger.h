/* SPDX-License-Identifier: GPL-2.0 */
/* The writes that each physical page is taking and has taken, and when it is next looked at. */
#ifndef PCM_SIM_LEDGER_H
#define PCM_SIM_LEDGER_H

#include "sim/timeline/state.h"

/* What the medium is sent for one write to @page, if it is under its scheme. */
double ledger_medium_bytes(const struct timeline *t, const struct profile_page *page);

/* Brings the debts up to the present. It must come before any change to what the page takes. */
void ledger_accrue(struct timeline *t, u32 page);
/* And this must follow. */
void ledger_schedule(struct timeline *t, u32 page);
void ledger_forget(struct place *place);

/* For each write of the host's. */
double ledger_write_rate(const struct timeline *t, const struct place *place);
double ledger_dose_rate(const struct timeline *t, const struct place *place);
/* Adds as much of what the page is now taking as makes @dose. */
void ledger_charge(struct timeline *t, u32 page, double dose);

/* Whether it is being written, and all that it has had and is having looks like the spread. */
bool ledger_is_all_spread(const struct timeline *t, const struct place *place);
/*
 * Fills @mix with the page's debts, and with @ahead more of the host's writes. Returns their
 * dose, and in *@source what they look like; PCM_NONE if there are none.
 */
double ledger_mix(const struct timeline *t, const struct place *place, double ahead,
		  struct mix *mix, u32 *source);

void ledger_attach(struct timeline *t, u32 resident, u32 page);
void ledger_detach(struct timeline *t, u32 resident);
void ledger_join_spread(struct timeline *t, u32 page);
void ledger_leave_spread(struct timeline *t, u32 page);
/* Shares the spread out anew, if its members' shares have drifted. */
void ledger_share_spread(struct timeline *t);

#endif
