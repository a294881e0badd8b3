/* SPDX-License-Identifier: GPL-2.0 */
/* The variants of ECP that its options select. Each replaces the scheme's ops and state. */
#ifndef PCM_RECOVER_POINTERS_ECP_VARIANTS_H
#define PCM_RECOVER_POINTERS_ECP_VARIANTS_H

#include "core/recover/recover.h"

int pcm_ecp_coop_init(struct pcm_scheme *scheme, u32 entries, u64 level, struct pcm_text *err);
int pcm_ecp_rotate_init(struct pcm_scheme *scheme, u32 entries, u64 chance);

/* The other way about: makes another scheme plain ECP, for it to build on. */
int pcm_ecp_become(struct pcm_scheme *scheme, u32 entries, struct pcm_text *err);

#endif
