#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The quick ones among the published experiments.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

figures() {
	PYTHONPATH=$PCMEMU_TOP /usr/bin/python3 -B -m benchmarks.figures --output . "$@"
}

published_figures_are_met() {
	figures ecp overhead
	holds 'length == 15 and all(.missed | not)' <table.json
	grep -F 'ecp:10' ecp-capacity.svg
	grep -F 'ecp:10' ecp-survival.svg
}

a_miss_fails_unless_it_has_a_cause() {
	PYTHONPATH=$PCMEMU_TOP /usr/bin/python3 -B - <<-'END'
		from pathlib import Path
		from benchmarks.figures.__main__ import run_all
		from benchmarks.figures.figure import Experiment, Figure, within
		from benchmarks.figures.samples import Samples

		for published, cause, status in (2.4, "", 0), (2.6, "", 1), (2.6, "Known", 0):
		    figure = Figure("f", published, Samples.of([1, 3]), within(0.5), cause)
		    assert run_all([Experiment("e", "", lambda: [figure])], Path(".")) == status
	END
	grep -F '2.00 ± 12.71  0.5       missed' table.rst
	fails_with 2 "unknown experiment 'epc'" figures epc
}

run_cases published_figures_are_met a_miss_fails_unless_it_has_a_cause
