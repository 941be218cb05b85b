# Runs the test bench under Verilator 5. A difference from the emulator prints FAIL, and fails the target.
#
#     make contexts     the contexts' own modules
#     make fabric       the configurable fabric, loaded with the program's bits; see tb/aram_cut.v
#     make direct       the same with rtl/aram_cut.v, which suits Verilator only for a few dozen sites
#     make icarus       the contexts' own modules and then the fabric, under Icarus Verilog 11 or later

OPT    = -Og
SCRIPT = tb/script.txt

FLAGS_contexts = -y rtl -y tb -y contexts +define+CONTEXTS
FLAGS_fabric   = -y tb -y rtl tb/fabric.vlt
FLAGS_direct   = -y rtl -y tb --converge-limit 10000

DESIGNS = contexts fabric direct

.PHONY: all icarus $(DESIGNS)
all: contexts fabric

$(DESIGNS): %: build/%/Varam_tb
	$< +script=$(SCRIPT)

icarus:
	mkdir -p build
	iverilog -g2012 -DCONTEXTS -I rtl -I tb -y rtl -y contexts -y tb -o build/contexts.vvp tb/aram_tb.v
	vvp -n build/contexts.vvp +script=$(SCRIPT)
	iverilog -g2012 -I rtl -I tb -y rtl -y tb -o build/fabric.vvp tb/aram_tb.v
	vvp -n build/fabric.vvp +script=$(SCRIPT)

build/%/Varam_tb: $(wildcard rtl/* tb/*.v tb/*.vh contexts/*.v)
	mkdir -p $(@D)
	verilator --binary $(FLAGS_$*) tb/aram_tb.v --Mdir $(@D) --prefix Varam_tb \
	  -Wno-WIDTH --x-assign fast --x-initial fast --unroll-stmts 1 --output-split-cfuncs 200 \
	  -MAKEFLAGS "VM_PARALLEL_BUILDS=0 OPT_FAST=$(OPT) OPT_GLOBAL=-O0"
