#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Settings files and fault maps, as editors and spreadsheets save them.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

CONFIG=(pcmctl create --dry-run --config)
MAP=(pcmctl inject --dry-run --map)
FAULTS=$'page,cell,value\n1,20,1\n3,4000,'

settings_in_any_spelling() {
	local wanted text

	wanted=$(pcmctl create --dry-run size=8M spare=5% scheme=ecp:4)
	for text in 'size=8M\nspare=5%\nscheme=ecp:4' 'size=8M spare=5% scheme=ecp:4\n' \
		'\xef\xbb\xbfsize=8M\r\nspare=5%\r\nscheme=ecp:4\r\n' 'size=8M\rspare=5%\rscheme=ecp:4' \
		'# caf\xe9\n\n SIZE = 8 M # big\n\tSpare\xc2\xa0= 5 %\nscheme = "ECP : 4"\n' \
		'scheme=ecp:4;size=8M,\tspare=5%;\n'; do
		printf %b "$text" >chip.conf
		expect "$text" "$("${CONFIG[@]}" chip.conf)" = "$wanted"
	done
}

the_command_line_overrides_the_file() {
	echo 'size=8M seed=3' >chip.conf
	pcmctl create size=4M --dry-run --config - <chip.conf | grep '^size=4M .* seed=3 '
}

settings_errors_name_the_line() {
	printf 'size=8M\r\n\r\nsede=2\r\n' >chip.conf
	fails_with 2 "chip.conf:3: sede=2: unknown setting" "${CONFIG[@]}" chip.conf
	printf '\nscheme=epc:6\nseed=2\n' >chip.conf
	fails_with 2 "chip.conf:2: scheme=epc:6" "${CONFIG[@]}" chip.conf
	echo 'scheme = ecp:6; colour = red' >chip.conf
	fails_with 2 "chip.conf:1: scheme=ecp:6,colour=red: ecp has no" "${CONFIG[@]}" chip.conf
	echo 'cov=0,25' >chip.conf
	fails_with 2 "chip.conf:1: cov=0,25" "${CONFIG[@]}" chip.conf
	fails_with 1 'missing.conf: No such file' "${CONFIG[@]}" missing.conf
}

maps_in_any_spelling() {
	local text

	for text in '1,20,1\n3,4000' '1 20  1\n3 4e3\n' '1\t20\t1\n3\t4000\t\n' \
		'sep=;\r\n"Page";"Cell";"Value"\r\n"1"; 20 ;1\r\n;;\r\n3;4000;\r\n' \
		'Value,Comment,Cell,Page\n1,"hot, worn",20,1\n,,4000,3 # cold\n'; do
		printf %b "$text" >map.csv
		expect "$text" "$("${MAP[@]}" map.csv)" = "$FAULTS"
	done
}

comments_hold_any_text() {
	local comment separator text

	for comment in 'hot; see notes' '"hot\nworn"' '"hot\r\n\r\n# 2; 3,4\r\nworn"' '"a ""b"", c"' \
		'"was at\n5,6"' '"bug #5"' '"#N/A"' '"\nhot"' page 'a\tb' '""'; do
		for separator in ',' ';' '\t'; do
			[[ $comment == \"* || $comment != *"$separator"* ]] || continue
			for text in 'page|cell|value|comment\n1|20|1|@\n3|4000||@\n' \
				'page|cell|comment|value\n1|20|@|1\n3|4000|@\n' \
				'comment|page|cell|value\n@|1|20|1\n|3|4000\n'; do
				text=${text//|/"$separator"}
				printf %b "${text//@/"$comment"}" >map.csv
				expect "$(<map.csv)" "$("${MAP[@]}" map.csv)" = "$FAULTS"
			done
		done
	done
}

typed_lines_need_not_be_csv() {
	local header='page,cell,value,comment\n' text

	for text in '1;20;1\n3,4000' '1 20 1\n3 , 4000' '1\t20\t1\n\t3,4000' '\t1\t20\t1\n\t3\t4000' \
		"${header}1;20;1;hot, worn\n3\t4000" "${header}1,20,1,5\" disk\n3,4000,,say \"a,b\"" \
		"${header}1,20,1,\"\n\n3,4000,,\"" 'page,cell,note,value\n1,20,"a" b,1\n3,4000' \
		'1,20,1\n3 4000' '"# a, b",,\n1,20,1\n"# c",,\npage;cell\n3;4000'; do
		printf %b "$text" >map.csv
		expect "$text" "$("${MAP[@]}" map.csv)" = "$FAULTS"
	done
}

# Longer than the reader's buffer, with characters that straddle its end.
long_maps_in_any_encoding() {
	local encoding mark

	seq -f $'7,%g,1 # \xf0\x9f\x94\xa5\r' 0 20000 >rows
	"${MAP[@]}" rows >wanted
	expect rows "$(wc -l <wanted)" -eq 20002
	for encoding in UTF-16LE UTF-16BE UTF-32LE; do
		for mark in '\xef\xbb\xbf' ''; do
			[[ $mark || $encoding == UTF-16* ]] || continue
			printf %b "$mark" | cat - rows | iconv -f UTF-8 -t $encoding >map.csv
			"${MAP[@]}" map.csv | cmp - wanted
		done
	done
}

# map_fails TEXT MESSAGE
map_fails() {
	printf %b "$1" >map.csv
	fails_with 2 "map.csv:$2" "${MAP[@]}" map.csv
}

map_errors_name_the_line() {
	map_fails '1,2\n1,x\n' "2: cell 'x' is not a whole number"
	map_fails '1,32768\n' '1: cell 32768 is out of range'
	map_fails '1,2,2\n' '1: value 2 is out of range'
	map_fails '1\n' '1: the cell is missing'
	map_fails '1,2,1,1\n' '1: 4 fields'
	map_fails '1;2.000\n' "1: cell '2.000' is ambiguous"
	map_fails '1,2\n#N/A,2\n' "2: '#n/a' is a spreadsheet error"
	map_fails 'page,cell,valeu\n' "1: unknown column 'valeu'"
	map_fails '1,2\n3,\x004\n' '2: a zero byte'
	map_fails '1\x00,\x002\x00\n\x003' '2: damaged or cut-off UTF-16LE'
	map_fails "$(printf '%9000s' 1)" '1: the line is longer than'
	map_fails '1,,1\n' '1: the cell is missing'
	map_fails 'page\tcell\tvalue\n\t2\t1\n' '2: the page is missing'
	map_fails 'page,cell,note\n1,2,"a\nb"\n1,x,"c; d\ne"\n' "4: cell 'x' is not"
	map_fails 'page,cell,note\n1,2,"a\nb\n3,4\n' '2: a quote is never closed'
	map_fails 'page,cell,note\n1,2,"a\nb\n3,4,"c"\n' '2: a quote is not closed at the end'
	map_fails "page,cell,note\n1,2,\"$(seq 3000)\"" '2: a quote is not closed, or its row is too'
	map_fails '# nothing\n' ' the map holds no faults'
}

run_cases settings_in_any_spelling the_command_line_overrides_the_file \
	settings_errors_name_the_line maps_in_any_spelling long_maps_in_any_encoding \
	map_errors_name_the_line \
	comments_hold_any_text typed_lines_need_not_be_csv
