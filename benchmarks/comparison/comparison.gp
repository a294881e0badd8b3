# SPDX-License-Identifier: GPL-2.0
# Draws comparison.svg from comparison.csv, both in the current folder.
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
# Neighbours in the table are often neighbours here, so their numbers go to opposite sides.
# Many last as long as the baseline, and only it is numbered.
named(life) = abs(life - 1) > 0.03 || strcol('design') eq 'scheme=ecp:6'
side(parity) = int(column('number')) % 2 == parity && named(column('half')) ? column('half') : NaN
RIGHT = "(side(0)):'number' with labels left offset 0.5,0 font ',11' notitle"
LEFT = "(side(1)):'number' with labels right offset -0.5,0 font ',11' notitle"

set multiplot layout 1,2

set ylabel 'Life until half is gone (ecp:6 = 1)'
set xlabel 'Storage, in bits for each 512'
set xrange [-8:*]
plot 'comparison.csv' using 'bits':@SCHEMES, '' using 'bits':@POLICIES, \
	'' using 'bits':@RIGHT, '' using 'bits':@LEFT

unset ylabel
set xlabel 'Extra accesses, % (logarithmic; 0.1 or less at the left)'
set logscale x
set xrange [0.06:*]
X = "(column('accesses') > 0.1 ? column('accesses') : 0.1)"
plot 'comparison.csv' using @X:@SCHEMES, '' using @X:@POLICIES, '' using @X:@RIGHT, \
	'' using @X:@LEFT

unset multiplot
