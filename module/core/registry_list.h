/* SPDX-License-Identifier: GPL-2.0 */
/* Everything built in, one line each, in the order that help shows. */
PCM_LEVELLER(none)

PCM_POLICY(static)
PCM_POLICY(drm)
PCM_POLICY(repram)
PCM_POLICY(off)

PCM_ENCODER(dw)
PCM_ENCODER(fnw)
PCM_ENCODER(flipmin)
PCM_ENCODER(cafo)

PCM_SCHEME(none)
PCM_SCHEME(sec)
PCM_SCHEME(wilkerson)
PCM_SCHEME(ecp)
PCM_SCHEME(ecp_layered)
PCM_SCHEME(perfect)
PCM_SCHEME(safer)
PCM_SCHEME(aegis)
PCM_SCHEME(aegis_rw)
PCM_SCHEME(aegis_rw_p)
PCM_SCHEME(rdis)
PCM_SCHEME(bch)
PCM_SCHEME(mask)
