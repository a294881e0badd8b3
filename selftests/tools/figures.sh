#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The quick ones among the published experiments, and how they are judged.

# shellcheck source=selftests/tools/lib.sh
. "$PCMEMU_TOP/selftests/tools/lib.sh"

in_python() {
	PYTHONPATH=$PCMEMU_TOP /usr/bin/python3 -B "$@"
}

figures() {
	in_python -m benchmarks.figures --output . "$@"
}

published_figures_are_reproduced() {
	figures ecp overhead repram-accesses
	holds '(map(select(.verdict == "reproduced")) | length) == 29 and
		map(select(.missed) | .cause) == ["Table II"]' <table.json
	grep -F 'same direction' figures/overview.svg
	cp table.json first.json
	figures --reuse --programs nowhere ecp overhead repram-accesses
	cmp table.json first.json
	fails_with 1 'nowhere/pcmctl' figures --programs nowhere ecp
}

trials_run_and_are_drawn() {
	figures --quick failing defective repram-time
	grep -F 'buffer=32M' figures/repram-time.svg
	grep -F 'Figure 24' figures/defective.svg
	holds 'map(select(.verdict == "analogue") | .measured > 0) == [true, true, true, true]' <table.json
}

verdicts_are_strict() {
	in_python - <<-'END'
		from benchmarks.figures.__main__ import status_of
		from benchmarks.figures.experiment import ECP, Experiment, Result
		from benchmarks.figures.samples import Samples
		from benchmarks.figures.verdicts import (PERCENT_GAIN, Claim, Figure, Fit, ratio_within,
		                                         within)

		def near(value):
		    return Samples.of([value - 0.001, value + 0.001])

		noisy, endless = Samples.of([1, 19]), near(1) / Samples.of([0, 0])
		for verdict, row in (
		        ("reproduced", Figure("", 3, near(3.9), PERCENT_GAIN)),
		        ("same direction", Figure("", 3, near(7.36), PERCENT_GAIN)),
		        ("reproduced", Figure("", 12, near(14.9), PERCENT_GAIN)),
		        ("same direction", Figure("", 12, near(15.1), PERCENT_GAIN)),
		        ("same direction", Figure("", 37, near(42.1), PERCENT_GAIN)),
		        ("missed", Figure("", 3, noisy, PERCENT_GAIN)),
		        ("missed", Figure("", 3, near(-3), PERCENT_GAIN)),
		        ("missed", Figure("", 3, near(4), within(0.5))),
		        ("same direction", Figure("", 0.905, near(0.875), ratio_within(5))),
		        ("missed", Figure("", 22, endless, ratio_within(5))),
		        ("fitted", Figure("", 22, endless, ratio_within(5), fit=Fit(near(21.1), 2))),
		        ("same direction", Figure("", 3, near(7), PERCENT_GAIN, fit=Fit(near(5), 2))),
		        ("holds", Claim("", near(1), 0)),
		        ("not shown", Claim("", noisy, 0))):
		    assert row.verdict == verdict, row

		for published, cause, status in (2.4, "", 0), (2.6, "", 1), (2.6, "Known", 0):
		    row = Figure("", published, near(2), within(0.5), cause)
		    assert status_of([Result(Experiment(ECP, "", "", "", list), [row], [])]) == status
	END
}

bad_requests_exit_2() {
	fails_with 2 "unknown experiment 'epc'" figures epc
	fails_with 2 'needs all the experiments' figures --manual ecp
}

run_cases published_figures_are_reproduced trials_run_and_are_drawn verdicts_are_strict \
	bad_requests_exit_2
