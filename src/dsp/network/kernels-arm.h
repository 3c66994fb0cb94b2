/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The kernel for arm64. Private to kernels.c. */
#pragma once

#include "dsp/network/kernels.h"

#define RS_KERNELS_ARM 1

/* Those that this processor can run, the fastest first. Returns how many. */
int rs_kernels_list_arm(RsKernel kernels[RS_KERNELS_ARM]);
