# SPDX-License-Identifier: GPL-2.0
# make fuzz: each selftests/fuzz/NAME_fuzzer.c is a libFuzzer target, built as build/fuzz/NAME.

FUZZ_NAMES := $(patsubst selftests/fuzz/%_fuzzer.c,%,$(wildcard selftests/fuzz/*_fuzzer.c))
FUZZ_TEXT_NAMES := config grid map trace
FUZZ_PROGRAMS := $(FUZZ_NAMES:%=build/fuzz/%)
SECONDS_EACH ?= 60

ifneq ($(filter fuzz,$(MAKECMDGOALS)),)
ifneq ($(filter-out $(FUZZ_NAMES),$(TARGETS)),)
$(error there is no fuzz target '$(filter-out $(FUZZ_NAMES),$(TARGETS))'; choose from: $(FUZZ_NAMES))
endif
endif

# Tracing every comparison would slow the loops over cells many times over.
FLAGS_fuzz := $(FLAGS_asan) -O1 -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp
$(eval $(call flavour_rules,fuzz))
build/obj/fuzz/%.o build/fuzz/%: private CC = clang
build/obj/fuzz/selftests/%.o: OBJECT_CFLAGS = -Iselftests

FUZZ_WRAPPED := text_open text_open_source text_close
FUZZ_COMMON := $(call objects,fuzz,selftests/fuzz/corpus.c selftests/core/support.c \
	selftests/core/shadow.c $(SIM_SOURCES) $(CORE_SOURCES))
FUZZ_PARSERS := $(call objects,fuzz,selftests/fuzz/text.c \
	$(filter-out %/pass.c,$(call find_c,userspace/trace)) \
	$(patsubst %,userspace/pcmctl/input/%.c,faults rows sealed settings snapshot textfile) \
	userspace/pcmctl/sweep/grid.c)
$(FUZZ_COMMON) $(FUZZ_PARSERS) $(FUZZ_NAMES:%=build/obj/fuzz/selftests/fuzz/%_fuzzer.o): | need-fuzz

$(FUZZ_PROGRAMS): build/fuzz/%: build/obj/fuzz/selftests/fuzz/%_fuzzer.o $(FUZZ_COMMON) $(FUZZ_PARSERS)
	$(call link,fuzz,-fsanitize=fuzzer $(FUZZ_WRAPPED:%=-Xlinker --wrap=%) \
		-larchive -lcsv -lz -lzstd)

NEEDS_fuzz := tools fuzz

.PHONY: fuzz $(FUZZ_NAMES:%=fuzz-%)

fuzz: $(addprefix fuzz-,$(or $(TARGETS),$(FUZZ_NAMES)))

# A refusal ends pcmctl, so its text parsers do not free what they hold at that point.
$(FUZZ_NAMES:%=fuzz-%): fuzz-%: build/fuzz/%
	$(call say,FUZZ,$*)
	$(Q)$(if $(filter $*,$(FUZZ_TEXT_NAMES)),ASAN_OPTIONS=detect_leaks=0) \
		selftests/fuzz/run $< $(SECONDS_EACH)
