// Plays the host and the external memory, and checks the design against a script that the emulator recorded.
//
//     +script=PATH         the default is tb/script.txt
//     +define+CONTEXTS     tests the contexts' own modules instead of the configurable fabric
//
// Each line of the script is a command with hexadecimal numbers. The cases of `obey` say what they do.
`include "aram_sizes.vh"

module aram_tb;
  localparam ROW_BYTES = `ARAM_ROW_BITS / 8;
  localparam LANES = `ARAM_MEMORY_WORDS;
  localparam MEMORIES = `ARAM_MEMORIES;

  // After each rising edge, the cuts pass values on until all have settled.
  reg clk = 0, round = 0, settled;
  always begin : tick
    integer rounds;
    #1 clk = 1;
    settled = 0;
    for (rounds = 0; !settled; rounds = rounds + 1) begin
      if (rounds == 10000) $fatal(1, "FAIL: the configuration has a combinational loop");
      #1 {round, settled} = 2'b11;
      #1 round = 0;
    end
    #1 clk = 0;
  end

  reg                          reset = 1, start = 0, config_write = 0, host_access = 0;
  reg  [4:0]                   config_row;
  reg  [`ARAM_ROW_BITS-1:0]    config_data;
  wire                         running, advance, finished;
  reg  [128*`ARAM_STREAMS-1:0] in_data = 0;
  wire [128*`ARAM_STREAMS-1:0] out_data;
  wire [`ARAM_STREAMS-1:0]     in_take, out_valid;
  wire [LANES-1:0]             bus_read;
  wire [4*LANES-1:0]           bus_write;
  wire [22*LANES-1:0]          bus_address;
  wire [32*LANES-1:0]          bus_write_data;
  reg  [32*LANES-1:0]          bus_read_data;
  reg  [MEMORIES-1:0]          host_write = 0;
  reg  [`ARAM_MEMORY_INDEX_BITS-1:0] host_address;
  reg  [8*MEMORIES-1:0]        host_write_data;
  wire [8*MEMORIES-1:0]        host_read_data;
  reg  [15:0]                  result_cell;
  wire [7:0]                   result;
  reg  [15:0]                  context_index = 0;
  reg  [8*`ARAM_SLOTS-1:0]     slots;

`ifdef CONTEXTS
  // Each context's module has memory cells of its own, so what one leaves in them is passed on to all.
  localparam [MEMORIES-1:0] WRITE_BACK = {MEMORIES{1'b1}};
  aram_contexts dut (.*);
`else
  localparam [MEMORIES-1:0] WRITE_BACK = 0;
  aram_fabric dut (.*);
  `include "aram_signature.vh"
`endif

  // External memory.
  reg [7:0] external [0:2**24-1];
  integer bytes_stored = 0;

  always @(negedge clk) begin : serve_reads
    integer index;
    for (index = 0; index < 4 * LANES; index = index + 1)
      bus_read_data[8*index +: 8] <= bus_read[index/4] ? external[4*bus_address[22*(index/4) +: 22] + index%4] : 8'd0;
  end

  task serve_writes;
    integer index;
    for (index = 0; index < 4 * LANES; index = index + 1)
      if (bus_write[index]) begin
        external[4*bus_address[22*(index/4) +: 22] + index%4] = bus_write_data[8*index +: 8];
        bytes_stored = bytes_stored + 1;
      end
  endtask

  // The script, and its current command.
  integer script, line = 0, launches = 0, active_cycles = 0, stall_cycles = 0;
  string               path;
  reg [63:0]           command;
  reg [31:0]           number, stalls, taken, emitted, stores, signature;
  reg [127:0]          item;
  reg [MEMORIES-1:0]   cells;
  reg [8*MEMORIES-1:0] row;

  reg [7:0]  bits [0:32*ROW_BYTES-1];
  reg [31:0] unsent_rows = 0;

  // What the command waits for.
  localparam NOTHING = 0, ROWS = 1, CYCLE = 2, CLOCK = 3, READ = 4, RESULT = 5, INTERRUPT = 6;
  integer awaited = NOTHING, stalled = 0;

  task check(input string what, input [127:0] found, expected);
    if (found !== expected)
      $fatal(1, "FAIL at line %0d of the script, in launch %0d: %s is %0h, and should be %0h",
             line, launches, what, found, expected);
  endtask

  task obey;
    integer index;
    begin
      line = line + 1;
      if ($fscanf(script, "%s", command) != 1) $fatal(1, "FAIL: the script stops at line %0d without `end`", line);
      case (command)
        // The host, between launches.
        "load": begin  // CONTEXT FILE: takes a context's bits.
          check("the count of fields", $fscanf(script, "%h %s", number, path), 2);
          for (index = 0; index < 32 * ROW_BYTES; index = index + 1) bits[index] = 0;
          $readmemh(path, bits, 0, (`ARAM_CONFIGURATION_BITS - 1) / 8);
          context_index <= number;
          unsent_rows = ~0;
        end
        "bits": begin  // ADDRESS BYTE: changes them, for a parameter.
          read_pair;
          bits[number] = item;
          unsent_rows[number / ROW_BYTES] = 1;
        end
        "slot": begin  // SLOT BYTE: the same, for a context's own module.
          read_pair;
          slots[8*number +: 8] <= item;
        end
        "memory": begin  // ADDRESS BYTE: writes external memory.
          read_pair;
          external[number] = item;
        end
        "fill": begin  // ADDRESS CELLS BYTES: writes the memory cells that have a bit in CELLS.
          check("the count of fields", $fscanf(script, "%h %h %h", number, cells, row), 3);
          access_cells(cells, CLOCK);
        end
        "launch": begin
          launches = launches + 1;
          awaited = ROWS;
        end

        // A launch.
        "in": begin  // STREAM ITEM: an input's next item.
          read_pair;
          in_data[128*number +: 128] <= item;
        end
        "cycle": begin  // STALLS TAKEN EMITTED STORES SIGNATURE: expects a cycle.
          check("the count of fields", $fscanf(script, "%h %h %h %h %h", stalls, taken, emitted, stores, signature), 5);
          awaited = CYCLE;
        end
        "out": begin  // STREAM ITEM: expects that cycle to have emitted this.
          read_pair;
          check("the output item", out_data[128*number +: 128], item);
        end
        "stored": begin  // ADDRESS BYTE: expects that cycle to have left this in external memory.
          read_pair;
          check("the stored byte", external[number], item);
        end
        "done": awaited = INTERRUPT;
        "stop": begin  // Cuts the launch short.
          reset <= 1;
          awaited = CLOCK;
        end

        // What the launch left.
        "result": begin  // CELL BYTE: expects this in a basic cell's Y register.
          read_pair;
          result_cell <= number;
          awaited = RESULT;
        end
        "cells": begin  // ADDRESS BYTES: expects these in the memory cells.
          check("the count of fields", $fscanf(script, "%h %h", number, row), 2);
          access_cells(WRITE_BACK, READ);
        end
        "end": begin
          $display("PASS: %0d launches, %0d active cycles, %0d stall cycles", launches, active_cycles, stall_cycles);
          $finish;
          awaited = CLOCK;
        end
        default: $fatal(1, "FAIL: line %0d of the script has the unknown command %s", line, command);
      endcase
    end
  endtask

  task read_pair;
    check("the count of fields", $fscanf(script, "%h %h", number, item), 2);
  endtask

  task access_cells(input [MEMORIES-1:0] written, input integer kind);
    begin
      {host_access, host_write, host_address, host_write_data} <= {1'b1, written, number[`ARAM_MEMORY_INDEX_BITS-1:0], row};
      awaited = kind;
    end
  endtask

  task send_row;
    integer index, lowest;
    begin
      for (index = 31; index >= 0; index = index - 1) if (unsent_rows[index]) lowest = index;
      for (index = 0; index < ROW_BYTES; index = index + 1) config_data[8*index +: 8] <= bits[ROW_BYTES*lowest + index];
      {config_write, config_row} <= {1'b1, lowest[4:0]};
      unsent_rows[lowest] = 0;
    end
  endtask

  task watch_cycle;
    begin
      check("the done flag of the cycle before", finished, 0);
      serve_writes;
      if (advance) begin
`ifndef CONTEXTS
        check("the signature of all lines", signature_of_lines(), signature);
`endif
        check("the count of stalls", stalled, stalls);
        check("the set of inputs taken", in_take, taken);
        check("the set of outputs emitted", out_valid, emitted);
        check("the count of bytes stored", bytes_stored, stores);
        active_cycles = active_cycles + 1;
        stall_cycles = stall_cycles + stalled;
        {stalled, bytes_stored} = 0;
        awaited = NOTHING;
      end else if (running) begin
        stalled = stalled + 1;
        if (stalled > stalls) check("the count of stalls", stalled, stalls);
      end else check("the start of the launch", start || dut.restore, 1);
    end
  endtask

  initial begin
    if (!$value$plusargs("script=%s", path)) path = "tb/script.txt";
    script = $fopen(path, "r");
    if (script == 0) $fatal(1, "FAIL: cannot open %s", path);
  end

  always @(posedge clk) begin : host
    integer index;
    {reset, start, config_write, host_access, host_write} <= 0;
    case (awaited)
      ROWS:
        if (unsent_rows != 0) send_row;
        else begin
          start <= 1;
          awaited = NOTHING;
        end
      CYCLE:     watch_cycle;
      INTERRUPT: check("the done flag of the last cycle", finished, 1);
      RESULT:    check("the result", result, item);
      READ:
        for (index = 0; index < MEMORIES; index = index + 1)
          check($sformatf("memory cell %0d", index), host_read_data[8*index +: 8], row[8*index +: 8]);
      default: ;
    endcase
    if (awaited != ROWS && awaited != CYCLE) awaited = NOTHING;
    while (!reset && awaited == NOTHING) obey;
  end
endmodule
