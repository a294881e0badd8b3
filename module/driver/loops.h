/* SPDX-License-Identifier: GPL-2.0 */
/* Chooses the version of the core's hot loops, unless the user has. */
#ifndef PCM_DRIVER_LOOPS_H
#define PCM_DRIVER_LOOPS_H

void pcm_loops_init(void);

#endif
