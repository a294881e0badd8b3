/* SPDX-License-Identifier: GPL-2.0 */
/* Kinds from other modules. */
#ifndef PCM_DRIVER_PLUGIN_H
#define PCM_DRIVER_PLUGIN_H

int pcm_plugins_init(void);
void pcm_plugins_exit(void);

#endif
