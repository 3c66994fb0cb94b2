/* The kernels for x86-64. Reach them through rs_kernels_list(), which asks the processor first. */
#pragma once

#include "dsp/kernels.h"

void rs_kernel_run_avx2(const RsKernelTask *task);
void rs_kernel_run_avx512(const RsKernelTask *task);
