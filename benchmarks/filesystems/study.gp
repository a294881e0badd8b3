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
set boxwidth 0.4 absolute
set xrange [-0.6:3.6]
set logscale y
set key below horizontal reverse Left samplen 1.5
set bmargin 5

PLAIN = "with boxes lc rgb '#d55e00' title 'No levelling'"
LEVELLED = "with boxes lc rgb '#0072b2' title 'Start-Gap'"
LABELS = "with labels offset 0,0.6 font ',10' notitle"
life(prefix) = sprintf('%s%.0f', column(prefix.'cut_off') > 0 ? '>' : '', column(prefix.'life'))
rate(name) = sprintf(column(name) < 100 ? '%.2g' : '%.0f', column(name))

set multiplot layout 1,2

set title "Messages until a page is retired\n(short-lived cells; higher is better)"
set yrange [*<10:1e4<*]
plot 'study.csv' using ($0 - 0.21):'life' @PLAIN, \
	'' using ($0 + 0.21):'levelled_life' @LEVELLED, \
	'' using ($0 - 0.21):'life':(life('')) @LABELS, \
	'' using ($0 + 0.21):'levelled_life':(life('levelled_')) @LABELS, \
	'' using 0:'life':xtic(1) with points pt -1 notitle

set title "Writes to the hottest page per 1,000 messages\n(long replay; lower is better)"
set yrange [*<0.1:1e4<*]
plot 'study.csv' using ($0 - 0.21):'hottest' @PLAIN, \
	'' using ($0 + 0.21):'levelled_hottest' @LEVELLED, \
	'' using ($0 - 0.21):'hottest':(rate('hottest')) @LABELS, \
	'' using ($0 + 0.21):'levelled_hottest':(rate('levelled_hottest')) @LABELS, \
	'' using 0:'hottest':xtic(1) with points pt -1 notitle

unset multiplot
