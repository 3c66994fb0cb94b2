/* SPDX-License-Identifier: GPL-3.0-or-later */
#pragma once

#include "formats/audio/recording-reader.h"
