// Takes a launch from its start to its done flag, and freezes the context while a bus is busy.
`include "aram_sizes.vh"

module aram_sequencer (
  input                            clk,
  input                            reset,
  input                            start,
  output reg                       restore,
  output                           running,
  output                           advance,
  output reg                       finished,

  input                            done,
  input                            memory_busy,
  input      [`ARAM_STREAMS-1:0]   in_strobe,
  input      [5*`ARAM_STREAMS-1:0] in_size,
  input      [`ARAM_STREAMS-1:0]   out_strobe,
  input      [5*`ARAM_STREAMS-1:0] out_size
);
  function [9:0] bytes_of(input [`ARAM_STREAMS-1:0] strobes, input [5*`ARAM_STREAMS-1:0] sizes);
    integer stream;
    begin
      bytes_of = 10'd0;
      for (stream = 0; stream < `ARAM_STREAMS; stream = stream + 1)
        if (strobes[stream]) bytes_of = bytes_of + {5'd0, sizes[5*stream +: 5]};
    end
  endfunction

  // What the host bus can have moved in each direction by the end of this clock, since the cycle began.
  localparam [9:0] HOST_BYTES = 4 * `ARAM_HOST_WORDS;
  reg  [9:0] room;
  wire       host_busy = bytes_of(in_strobe, in_size) > room || bytes_of(out_strobe, out_size) > room;

  reg started;
  assign running = started && !reset;
  assign advance = running && !host_busy && !memory_busy;

  always @(posedge clk) begin
    room <= !running || advance ? HOST_BYTES : host_busy ? room + HOST_BYTES : room;
    restore <= !reset && start;
    started <= !reset && !start && (restore || (running && !(advance && done)));
    finished <= advance && done;
  end
endmodule
