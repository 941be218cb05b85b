# Runs the test bench under Verilator 5. A difference from the emulator prints FAIL, and fails the target.
#
#     make contexts     the contexts' own modules
#     make fabric       the configurable fabric, loaded with the program's bits; see tb/aram_cut.v
#     make direct       the same with rtl/aram_cut.v, which suits Verilator only for a few dozen sites

OPT    = -Og
SCRIPT = tb/script.txt

FLAGS_contexts = -y rtl -y tb -y contexts +define+CONTEXTS
FLAGS_fabric   = -y tb -y rtl tb/fabric.vlt
FLAGS_direct   = -y rtl -y tb -Wno-UNOPTFLAT --converge-limit 10000

DESIGNS = contexts fabric direct

.PHONY: all $(DESIGNS)
all: contexts fabric

$(DESIGNS): %: build/%/Varam_tb
	$< +script=$(SCRIPT)

build/%/Varam_tb: $(wildcard rtl/* tb/*.v tb/*.vh contexts/*.v)
	mkdir -p $(@D)
	verilator --binary $(FLAGS_$*) tb/aram_tb.v --Mdir $(@D) --prefix Varam_tb \
	  -Wno-WIDTH --x-assign fast --x-initial fast --unroll-stmts 1 --output-split-cfuncs 200 \
	  -MAKEFLAGS "VM_PARALLEL_BUILDS=0 OPT_FAST=$(OPT) OPT_GLOBAL=-O0"
