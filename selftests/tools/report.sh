#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pcmctl report, from every source that needs no module.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

CHIP=(size=64K endurance=100 cov=0.1)

# Leaves disk.pcm, disk.csv and disk.json. Only the first sector of page 5 is written.
wear_a_disk() {
	printf '%s\n' 'fio version 2 iolog' 'f write 20480 512' >trace
	pcmctl replay trace "${CHIP[@]}" --passes 300 --log disk.csv --save disk.pcm --json >disk.json
}

# expect_figures NAME...: these and no others, in the folder and in the page.
expect_figures() {
	expect figures "$(basename -s .svg report-files/*.svg | sort | xargs)" = "$*"
	expect images "$(grep -c 'src="data:image/svg+xml,' report.html)" -eq $#
	xmllint --noout report-files/*.svg
	refuses grep -E '<(script|link|iframe)|(src|href)="[^d#]' report.html
}

# column FILE NAME
column() {
	awk -F, -v name="$2" 'NR == 1 { while ($++i != name && i <= NF); next } { print $i }' \
		"report-files/$1" | xargs
}

a_snapshot_and_its_log_are_one_run() {
	wear_a_disk
	expect path "$(pcmctl report hot=disk.pcm hot=disk.csv)" = report.html
	expect_figures capacity faults run1-cells run1-wear
	expect 'stuck cells' "$(column summary.csv stuck_cells)" -eq "$(jq .stuck_cells disk.json)"
	grep '^5,retired,' report-files/run1-pages.csv
	expect 'page writes' $(($(column run1-pages.csv writes | tr ' ' +))) \
		-eq "$(jq .page_writes disk.json)"
	awk -F, 'NR > 1 { worn += $2 > 0; stuck += $3; stray += $1 >= 4096 && $2 + $3 }
		END { exit stray || worn != 4096 || stuck < 7 }' report-files/run1-cells.csv
	grep -F "<pre>pcmctl create $(jq -r .config disk.json)</pre>" report.html

	pcmctl report disk.pcm
	expect_figures run1-cells run1-wear
	grep 'keeps no history' report.html
}

the_page_tells_how_to_repeat_a_simulation() {
	pcmctl sim "${CHIP[@]}" scheme=ecp:2 --runs 2 --write-width 512 --json >sim.json
	pcmctl report sim.json
	expect_figures capacity line-faults
	expect points $(($(wc -l <report-files/run1-history.csv) - 1)) \
		-eq "$(jq '.curve | length' sim.json)"
	repeats sim.json
}

# repeats FILE: the page's command gives that JSON again.
repeats() {
	grep 'This repeats it' report.html
	xmllint --html --xpath 'concat(//pre, " --json")' report.html 2>/dev/null | sh | cmp "$1" -
}

the_command_has_the_options_of_a_trace() {
	local sim=(pcmctl sim "${CHIP[@]}" --workload '=My #1' --compact --only B
		--columns 'time=1:s,volume=2,op=3,offset=4:sectors,size=5:sectors') rate

	printf '%s\n' 0,A,W,0,8 1,B,W,800,8 7.3,B,W,1600,8 >'=My #1'
	for rate in '' 1K/d; do
		"${sim[@]}" ${rate:+--rate $rate} --json >sim.json
		pcmctl report sim.json
		repeats sim.json
	done
	"${sim[@]}" --csv >sim.csv
	pcmctl report sim.csv
	grep -F -- '--workload==My\&#32;\&#35;1' report.html
	refuses grep 'This repeats it' report.html
}

each_form_of_a_sweep_gives_the_same_runs() {
	local sweep=(pcmctl sweep "${CHIP[@]}" 'scheme=ecp:2,ecp:6' --runs 2 --dir points) source

	"${sweep[@]}" --json >sweep.json
	"${sweep[@]}" | sed 's/,/;/g; s/$/\r/' | iconv -t UTF-16 >sweep.csv
	for source in sweep.json points sweep.csv; do
		pcmctl report $source
		expect labels "$(column summary.csv label)" = 'scheme=ecp:2 scheme=ecp:6'
		grep -E '^<(tr|pre)>' report.html >$source.text
		cmp sweep.json.text $source.text
	done
	expect_figures life
}

users_text_stays_text() {
	# shellcheck disable=SC2016
	local text='=<script>"`touch ran`@x'\''\n&é'$'\xff\n''!touch ran'

	wear_a_disk
	cp disk.csv "$text"
	jq --arg text "$text" '.config += " " + $text | .state = $text' disk.json >odd.json
	pcmctl report --title "$text" "$text" "a$text=disk.csv" odd.json
	expect_figures capacity faults written
	[[ ! -e ran && ! -e report-files/ran ]]
	iconv -f UTF-8 -t UTF-8 report.html >/dev/null
	expect title "$(xmllint --html --xpath 'string(//h1)' report.html 2>/dev/null)" = \
		"${text//[$'\xff\n']/?}"
	xmllint --xpath 'string(/)' report-files/capacity.svg | grep -F "2. a${text%%é*}é??!touch ran"
	grep -F ',"'\''=<script>""`' report-files/summary.csv
}

labels_are_drawn_as_typed() {
	# shellcheck disable=SC2016
	local labels=('spare=25%' '25% spare' '%s %n %d 100%%' 'a_b^c {/Bold d} ~e @f $1 \n \101 \\ .'
		'<b> &amp; &#65; ]]> "a" '\''b'\' 'x;y,z #1 `id` [*?|!]' "x$(printf 'é%.0s' {1..29})")
	local sources=() figure i

	pcmctl sim "${CHIP[@]}" --json >sim.json
	for i in "${!labels[@]}"; do
		sources+=("${labels[i]}=sim.json")
	done
	pcmctl report "${sources[@]}"
	expect_figures capacity life line-faults
	for i in "${!labels[@]}"; do
		for figure in capacity life line-faults; do
			xmllint --xpath "string(//*[name() = 'text'][starts-with(normalize-space(),
				'$((i + 1)). ')])" report-files/$figure.svg >drawn
			expect "in $figure" "$(sed 's/^\s*//; s/\xe2\x81\xa0//' drawn | grep .)" = \
				"$((i + 1)). ${labels[i]}"
		done
		expect heading "$(xmllint --html --xpath "string(//h2[@id = 'run$((i + 1))'])" \
			report.html 2>/dev/null)" = "$((i + 1)). ${labels[i]}"
		grep -F ",\"${labels[i]//\"/\"\"}\"," report-files/summary.csv
	done
}

bad_sources_are_refused_and_leave_nothing() {
	wear_a_disk
	sed '3s/healthy,[0-9]*/healthy,lots/' disk.csv >bad.csv
	fails_with 2 "bad.csv:3: bytes_written 'lots' is not a number" pcmctl report bad.csv
	sed '3s/healthy,[0-9]*/healthy,73.728/' disk.csv >bad.csv
	fails_with 2 "bad.csv:3: bytes_written '73.728' is not a whole" pcmctl report bad.csv
	{ head -n 2 disk.csv && echo 1.0,healthy,4096; } >cut.csv
	fails_with 2 'cut.csv:3: the config is missing' pcmctl report cut.csv
	head -n 3 disk.json >cut.json
	fails_with 2 'cut.json:4: bad JSON' pcmctl report cut.json
	pcmctl schemes --json >other.json
	fails_with 2 'other.json: not the JSON of' pcmctl report other.json
	fails_with 2 'trace:1: not a snapshot' pcmctl report trace
	fails_with 1 'absent: No such file' pcmctl report absent
	fails_with 2 "the label 'a' is taken" pcmctl report a=disk.csv a=disk.csv
	sed 's/seed=1/seed=2/' disk.csv >other.csv
	fails_with 2 'its settings differ' pcmctl report a=disk.pcm a=other.csv
	fails_with 2 'must end in .html' pcmctl report disk.csv --output disk.csv
	fails_with 1 'install gnuplot-nox' env PATH=/none "$(command -v pcmctl)" report disk.csv
	[[ ! -e report.html && ! -e report-files ]]
}

# gnuplot embeds an upright grid as one image, and draws a sheared one cell by cell.
the_cell_map_fills_its_frame_for_any_cell() {
	local chip height wanted

	printf '%s\n' 'fio version 2 iolog' 'f write 0 4096' >trace
	for chip in cell=slc cell=4lc cell=3lc 'cell=3lc line=1024'; do
		pcmctl replay trace size=4K "$chip" --save disk.pcm >/dev/null
		pcmctl report disk.pcm
		height=$(sed -n "s/^<image .* height='\([0-9]*\).*/\1/p" report-files/run1-cells.svg)
		wanted=${wanted:-$((height * 62 / 64))}
		expect "height with $chip" "$height" -ge "$wanted"
	done
}

json_logs_stay_apart() {
	wear_a_disk
	mkdir logs
	jq -c '.device = "/dev/pcm0" | .seconds = (0, 1.5)' disk.json | tee logs/a.json >logs/b.json
	sed s/pcm0/pcm1/ logs/a.json >>logs/b.json
	pcmctl report logs
	expect labels "$(column summary.csv label | xargs -n 1 | sort | xargs)" = 'a.json b.json b.json'
	expect 'lines of history' "$(cat report-files/run?-history.csv | wc -l)" -eq 9
}

# cell ROW COLUMN, of the page's first table
cell() {
	xmllint --html --xpath "normalize-space(//tr[$1 + 1]/td[$2])" report.html 2>/dev/null
}

runs_are_compared_with_the_baseline() {
	local wanted=('33 million ± 1.0%' '66 million 2.00×' '1 billion 30.3×' '65,780 0.00199×'
		'1 million 0.0303×' '12.3 0.000000374×') row

	pcmctl sim "${CHIP[@]}" --json | jq '.ci95.writes_to_50pct = 329812 |
		.writes_to_50pct = (32981234, 65962468, 9.996e8, 65780.2, 999999.7, 12.34) |
		if .writes_to_50pct != 32981234 then del(.ci95) else . end' >sims.json
	pcmctl report sims.json
	for row in "${!wanted[@]}"; do
		expect "row $row" "$(cell $((row + 1)) 2)" = "${wanted[row]}"
	done
	grep 'class="answer".*<b>30.3×</b>' report.html
	grep -F '66 million, 2.00×' report-files/life.svg
	grep -F '(millions)' report-files/life.svg
	refuses grep -E '[0-9]e[+-][0-9]' report-files/*.svg
	expect exact "$(column summary.csv writes_to_50pct | cut -d' ' -f1)" = 32981234

	pcmctl report sims.json --baseline 2
	expect baseline "$(cell 1 1): $(cell 1 2)" = '1. sims.json baseline: 66 million'
	expect ratio "$(cell 2 2)" = '33 million ± 1.0% 0.50×'
	fails_with 2 '--baseline 7: allowed' pcmctl report sims.json --baseline 7
}

a_disk_that_still_works_gives_only_a_bound() {
	wear_a_disk
	jq '.state = "worn-out" | .bytes_written = 4096' disk.json >dead.json
	jq '.state = "healthy" | .bytes_written = 8192' disk.json >alive.json
	jq '.aged_writes = 3' dead.json >aged.json
	pcmctl report dead.json alive.json aged.json
	expect 'against a dead disk' "$(cell 2 3)" = '8 KiB at least 2.00×'
	expect 'bytes without ageing' "$(cell 3 3)" = '4 KiB'
	expect 'writes with ageing' "$(cell 3 4 | cut -d' ' -f2)" = 4.00×
	pcmctl report dead.json a=alive.json b=alive.json --baseline b
	expect 'against a living disk' "$(cell 2 3)" = '4 KiB at most 0.50×'
	expect 'both living' "$(cell 3 3)" = '8 KiB'
}

json_in_any_encoding() {
	local encoding mark

	pcmctl sim "${CHIP[@]}" --json >plain
	cp plain sim.json
	pcmctl report sim.json --output wanted.html
	for encoding in UTF-8 UTF-16LE UTF-16BE; do
		for mark in '\xef\xbb\xbf' ''; do
			printf %b "$mark" | cat - plain | sed 's/$/\r/' | iconv -f UTF-8 -t $encoding >sim.json
			pcmctl report sim.json
			diff -r wanted-files report-files
		done
	done
	head -n 3 plain | iconv -t UTF-16 | head -c -1 >cut.json
	fails_with 2 'cut.json:3: damaged or cut-off UTF-16' pcmctl report cut.json
}

a_log_may_have_comments() {
	wear_a_disk
	pcmctl report a=disk.csv --output wanted.html
	sed '1s/$/,comment/; 2s/$/,new; see notes/; 3s/$/,"two\nlines, #2"/' disk.csv >noted.csv
	pcmctl report a=noted.csv
	diff -r wanted-files report-files
}

damaged_json_is_refused() {
	pcmctl sim "${CHIP[@]}" --json >sim.json
	jq '.curve[1][0] = "many"' sim.json >bad.json
	fails_with 2 '"many" in the curve is not a number' pcmctl report bad.json
	jq '.line_faults[0] = null' sim.json >bad.json
	fails_with 2 'null in line_faults is not a number' pcmctl report bad.json
	{ jq -c . sim.json && printf '\0' && cat sim.json; } >bad.json
	fails_with 2 'bad.json:2: bad JSON: a zero byte' pcmctl report bad.json
	mkdir runs
	: >runs/a.json
	fails_with 2 'a.json: the file is empty' pcmctl report runs
	echo null >runs/a.json
	fails_with 2 'a.json: not the JSON of' pcmctl report runs
}

run_cases a_snapshot_and_its_log_are_one_run the_page_tells_how_to_repeat_a_simulation \
	each_form_of_a_sweep_gives_the_same_runs users_text_stays_text \
	bad_sources_are_refused_and_leave_nothing the_cell_map_fills_its_frame_for_any_cell \
	json_logs_stay_apart damaged_json_is_refused the_command_has_the_options_of_a_trace \
	json_in_any_encoding a_log_may_have_comments labels_are_drawn_as_typed \
	runs_are_compared_with_the_baseline a_disk_that_still_works_gives_only_a_bound
