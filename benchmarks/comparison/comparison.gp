# SPDX-License-Identifier: GPL-2.0
# Draws comparison.svg from comparison.csv, both in the current folder. LEAST is given.
set terminal svg size 1000,520 font 'sans-serif,14' noenhanced background 'white'
set output 'comparison.svg'
set datafile separator comma
set datafile columnheaders
set border 3 lc rgb '#555555'
set tics nomirror out scale 0.5
set grid ytics lc rgb '#dddddd'
set key below horizontal reverse Left samplen 1.5
set bmargin 6

life(layer) = strcol('layer') eq layer ? column('half') : NaN
SCHEMES = "(life('scheme')) with points pt 7 ps 0.7 lc rgb '#0072b2' title 'Scheme'"
POLICIES = "(life('retire')) with points pt 9 ps 0.9 lc rgb '#d55e00' title 'Policy'"
NUMBERS = "'number' with labels center font ',11' notitle"

set multiplot layout 1,2

set ylabel 'Life until half is gone (ecp:6 = 1)'
set xlabel 'Bits beside each 512, without controller RAM'
set xrange [-8:*]
plot 'comparison.csv' using 'bits':@SCHEMES, '' using 'bits':@POLICIES, \
	'' using 'bits_label_x':'bits_label_y':@NUMBERS

unset ylabel
set xlabel 'Extra accesses, % (logarithmic)'
set logscale x
set xrange [LEAST:*]
X = "(column('accesses') > LEAST ? column('accesses') : LEAST)"
plot 'comparison.csv' using @X:@SCHEMES, '' using @X:@POLICIES, \
	'' using 'accesses_label_x':'accesses_label_y':@NUMBERS

unset multiplot
