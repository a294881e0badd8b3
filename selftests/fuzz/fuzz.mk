# SPDX-License-Identifier: GPL-2.0
# make fuzz: each selftests/fuzz/NAME_fuzzer.c is a libFuzzer target, built as build/fuzz/NAME.

FUZZ_NAMES := $(patsubst selftests/fuzz/%_fuzzer.c,%,$(wildcard selftests/fuzz/*_fuzzer.c))
FUZZ_PROGRAMS := $(FUZZ_NAMES:%=build/fuzz/%)
SECONDS_EACH ?= 60

ifneq ($(filter fuzz,$(MAKECMDGOALS)),)
ifneq ($(filter-out $(FUZZ_NAMES),$(TARGETS)),)
$(error there is no fuzz target '$(filter-out $(FUZZ_NAMES),$(TARGETS))'; choose from: $(FUZZ_NAMES))
endif
endif

# Tracing every comparison would slow the loops over cells many times over.
FLAGS_fuzz := $(FLAGS_asan) -O1 -gline-tables-only -fsanitize=fuzzer-no-link \
	-fno-sanitize-coverage=trace-cmp,stack-depth
# As in the kernel, an empty array may be NULL, and its end NULL + 0.
FLAGS_fuzz += -fno-delete-null-pointer-checks
# Each input makes a disk and ages it. One thread needs few lanes, and no rate need be precise.
FLAGS_fuzz += -DPCM_LANES=2 -DPCM_SAMPLE_BITS=PCM_PAGE_BITS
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
$(FUZZ_COMMON) $(FUZZ_PARSERS) $(FUZZ_NAMES:%=build/obj/fuzz/selftests/fuzz/%_fuzzer.o): \
	selftests/fuzz/fuzz.mk | need-fuzz need-tools

$(FUZZ_PROGRAMS): build/fuzz/%: build/obj/fuzz/selftests/fuzz/%_fuzzer.o $(FUZZ_COMMON) $(FUZZ_PARSERS)
	$(call link,fuzz,-fsanitize=fuzzer $(FUZZ_WRAPPED:%=-Xlinker --wrap=%) \
		-larchive -lcsv -lz -lzstd)

NEEDS_fuzz := tools fuzz

ifneq ($(filter %/fuzzers.sh.ktap,$(TOOLS_LOGS)),)
$(LOGS)/tools/fuzzers.sh.ktap: $(FUZZ_PROGRAMS)
NEEDS_test += fuzz
endif

.PHONY: fuzz $(FUZZ_NAMES:%=fuzz-%)

fuzz: $(addprefix fuzz-,$(or $(TARGETS),$(FUZZ_NAMES)))

$(FUZZ_NAMES:%=fuzz-%): fuzz-%: build/fuzz/%
	$(call say,FUZZ,$*)
	$(Q)selftests/fuzz/run $< $(SECONDS_EACH)
