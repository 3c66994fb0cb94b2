/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The kernels for x86-64. Private to kernels.c. */
#pragma once

#include "dsp/network/kernels.h"

#define RS_KERNELS_X86 3

/* Those that this processor can run, the fastest first. Returns how many. */
int rs_kernels_list_x86(RsKernel kernels[RS_KERNELS_X86]);
