/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PCM_BIO_H
#define PCM_BIO_H

#include <linux/bio.h>

int pcm_bio_init(void);
void pcm_bio_exit(void);
void pcm_submit_bio(struct bio *bio);

#endif
