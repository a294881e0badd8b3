# SPDX-License-Identifier: GPL-2.0
# Draws study.svg from study.csv, both in the current folder.
set terminal svg size 1000,400 font 'sans-serif,14' noenhanced background 'white'
set output 'study.svg'
set datafile separator comma
set datafile columnheaders
set border 3 lc rgb '#555555'
set tics nomirror out scale 0.5
set xtics scale 0
set mytics 1
set style fill solid noborder
set boxwidth 0.42 absolute
set xrange [-0.6:3.6]
set logscale y
set format y '%g'
set bmargin 4.5

stats 'study.csv' using (log10(column('plain_life'))):(log10(column('levelled_life'))) nooutput
set yrange [10.0 ** floor(STATS_min_x - 0.3):10.0 ** ceil(STATS_max_y + 0.2)]

array WORKLOAD[3] = ['mail', 'sqlite', 'log']
array TITLE[3] = ['Mail spool', 'SQLite', 'Appended log']
LABELS = "with labels offset 0,0.6 font ',11' notitle"
life(name) = strcol('workload') eq WORKLOAD[i] ? column(name) : NaN
text(name) = sprintf(column(name) < 10 ? '%.2g' : '%.0f', column(name))
x(shift) = int($0) % 4 + shift

set multiplot layout 1,3 title \
	'Years until a 300 MiB disk wears out: 1e8 flips a cell, 70% full, 1,000 operations a second'
do for [i=1:3] {
	set title TITLE[i]
	if (i == 2) {
		set key at screen 0.5,0.02 center bottom horizontal maxrows 1 reverse Left samplen 1.5
	} else {
		unset key
	}
	plot 'study.csv' using (x(-0.22)):(life('plain_life')) \
			with boxes lc rgb '#d55e00' title 'No levelling', \
		'' using (x(0.22)):(life('levelled_life')) \
			with boxes lc rgb '#0072b2' title 'Start-Gap', \
		'' using (x(-0.22)):(life('plain_life')):(text('plain_life')) @LABELS, \
		'' using (x(0.22)):(life('levelled_life')):(text('levelled_life')) @LABELS, \
		'' using (x(0)):(life('plain_life')):xtic(2) with points pt -1 notitle
}
unset multiplot
