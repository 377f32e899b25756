#!/bin/sh
# Makes web/public/sample.zip with real hg: a small history with branches, merges, renames and tags.
set -eu
out="$PWD/web/public/sample.zip"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export HGRCPATH= HGPLAIN=1 HGUSER='hgwasm maintainers'
hg init --config format.revlog-compression=zlib "$work/sample"
cd "$work/sample"
day=0
commit() {
  day=$((day + 1))
  hg commit -q -A -d "$((1767258000 + day * 90000)) 0" "$@"
}
tag() {
  hg tag -d "$((1767258000 + day * 90000 + 600)) 0" -m "Tag version $1" "$1"
}

printf '# units\n\nConverts between units of measure.\n' > README.md
printf 'export function metresToFeet(metres) {\n  return metres * 3.28;\n}\n' > convert.js
commit -m 'Convert metres to feet'
printf '\nexport function kilometresToMiles(kilometres) {\n  return kilometres / 1.609344;\n}\n' >> convert.js
commit -m 'Convert kilometres to miles'
printf '#!/usr/bin/env node\nimport { metresToFeet } from "./convert.js";\n\nconsole.log(metresToFeet(Number(process.argv[2])));\n' > units
chmod +x units
commit -m 'Add a command line'
tag 1.0

hg branch -q temperature
printf 'export function celsiusToFahrenheit(celsius) {\n  return celsius * 1.8 + 32;\n}\n' > temperature.js
commit -m 'Convert Celsius to Fahrenheit'

hg update -q default
hg rename convert.js src/length.js
sed -i.old 's|./convert.js|./src/length.js|' units && rm units.old
commit -m 'Move the conversions into src/

There will be a file for each kind of quantity, so convert.js becomes length.js.'

hg update -q 1.0
hg branch -q stable
sed -i.old 's|metres \* 3.28|metres / 0.3048|' convert.js && rm convert.js.old
commit -m 'Use the exact length of a foot

A foot is 0.3048 m by definition. The rounded factor was off by 26 cm in a kilometre.'
tag 1.0.1

hg update -q temperature
printf '\nexport function celsiusToKelvin(celsius) {\n  return celsius + 273.15;\n}\n' >> temperature.js
commit -m 'Convert Celsius to kelvins'

hg update -q default
hg merge -q --tool :merge stable || { hg resolve -q --tool :union .hgtags; rm -f .hgtags.orig; }
commit -m 'Merge the fix from stable'
hg update -q temperature
commit --close-branch -m 'Close the temperature branch'
hg update -q default
hg merge -q temperature
commit -m 'Merge temperatures'
hg rename temperature.js src/temperature.js
printf '\n| Quantity | Units |\n| --- | --- |\n| Length | metres, feet, kilometres, miles |\n| Temperature | Celsius, Fahrenheit, kelvins |\n' >> README.md
commit -m 'Move temperatures into src/ and list the units'
tag 2.0
hg phase -q --public .

hg bookmark -q mass
hg copy src/length.js src/mass.js
printf 'export function kilogramsToPounds(kilograms) {\n  return kilograms / 0.45359237;\n}\n' > src/mass.js
commit -m 'Convert kilograms to pounds'

rm -rf .hg/cache .hg/wcache .hg/undo* .hg/store/undo* .hg/last-message.txt "$out"
cd .. && zip -qrX "$out" sample
