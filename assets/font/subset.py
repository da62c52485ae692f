"""Makes Rastrum Sans from DejaVu Sans. Needs fonttools.

    python3 subset.py /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf RastrumSans.ttf
    python3 subset.py /usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf RastrumSans-Bold.ttf
"""

import sys

from fontTools import subset
from fontTools.ttLib import TTFont

LATIN = "20-7e,a0-17f,218-21b"
GREEK = "384-3ce,3d1,3d5,3d6,3f5"
PUNCTUATION = "2009,2010-2015,2018-201e,2020-2022,2026,202f,2030,2032,2033,2039,203a,20ac,2122"
MATHS = (
    "2070-208e,2102,210f,2113,2115,211a,211d,2124,2126,2190-2195,21d2,21d4,2200,2202,2203,2205-2209,"
    "220f,2211-2213,2218-221a,221d,221e,2220,2227-222b,2248,2260,2261,2264,2265,2282,2283,22a5,22c5,"
    "2300,2308-230b,25a0,25b2,25cb,25cf"
)

source, target = sys.argv[1:]
font = TTFont(source, recalcTimestamp=False)
options = subset.Options(hinting=False, legacy_kern=True, notdef_outline=True, name_IDs=[0, 2, 13])
options.drop_tables += ["GDEF", "GPOS", "GSUB", "MATH", "FFTM"]
subsetter = subset.Subsetter(options)
subsetter.populate(unicodes=subset.parse_unicodes(f"{LATIN},{GREEK},{PUNCTUATION},{MATHS}"))
subsetter.subset(font)
# The licence asks that a changed font take a name of its own.
full_name = "Rastrum Sans Bold" if font["OS/2"].usWeightClass >= 700 else "Rastrum Sans"
for name_id, name in {1: "Rastrum Sans", 4: full_name, 6: full_name.replace(" ", "")}.items():
    font["name"].setName(name, name_id, 3, 1, 0x409)
font.save(target)
