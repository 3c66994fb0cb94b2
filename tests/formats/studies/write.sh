#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Writes the files of this folder again. Needs Debian's tuxguitar, default-jdk-headless, musescore3.
set -euo pipefail
cd "$(dirname "$0")"
export QT_QPA_PLATFORM=offscreen
java -cp '/usr/share/tuxguitar/lib/*:/usr/share/tuxguitar/plugins/*' Study.java
mscore3 -o study.mscx tuxguitar.gp5
# The guitar's staff, the second, becomes a tablature.
sed -z -i -e 's#"pitched">\s*<name>stdNormal#"tablature"><lines>6</lines><name>tab6StrCommon#2' \
  -e 's#ClefType>G8vb#ClefType>TAB#g' study.mscx
mscore3 -o musescore.mxl study.mscx
mscore3 -o musescore.mid study.mscx
rm study.mscx
