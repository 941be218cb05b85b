// The register cell: 16 bytes, a read port, a write port, and a counter that makes it a delay line.
module aram_register_cell (
  input          clk,
  input          restore,
  input          advance,

  // Configuration.
  input    [1:0] read_mode,
  input    [3:0] read_value,  // What the high four bits of the address must be, under ENABLE_MATCH.
  input          read_at_counter,
  input    [1:0] write_mode,
  input    [3:0] write_value,
  input          write_at_counter,
  input    [3:0] last_count,  // The counter wraps after this.
  input  [127:0] contents,    // At the start of each launch. Byte 0 is lowest.

  // Pins.
  input    [7:0] read_address,
  input    [7:0] write_address,
  input    [7:0] data,
  input          read_enable,
  input          write_enable,
  output   [7:0] q            // Also its eight flags.
);
  `include "aram_codes.vh"

  wire reads  = read_mode == ENABLE_ALWAYS
             || (read_mode == ENABLE_FLAG && read_enable)
             || (read_mode == ENABLE_MATCH && read_address[7:4] == read_value);
  wire writes = write_mode == ENABLE_ALWAYS
             || (write_mode == ENABLE_FLAG && write_enable)
             || (write_mode == ENABLE_MATCH && write_address[7:4] == write_value);

  reg  [3:0] counter;
  wire [3:0] read_index  = read_at_counter ? counter : read_address[3:0];
  wire [3:0] write_index = write_at_counter ? counter : write_address[3:0];

  reg [7:0] bytes [0:15];
  always @(posedge clk)
    if (restore) begin
      counter <= 4'd0;
      {bytes[15], bytes[14], bytes[13], bytes[12], bytes[11], bytes[10], bytes[9], bytes[8],
       bytes[7], bytes[6], bytes[5], bytes[4], bytes[3], bytes[2], bytes[1], bytes[0]} <= contents;
    end else if (advance && writes) begin
      counter <= counter == last_count ? 4'd0 : counter + 4'd1;
      bytes[write_index] <= data;
    end

  assign q = reads ? bytes[read_index] : 8'd0;
endmodule
