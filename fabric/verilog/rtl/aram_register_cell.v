// The register cell: bytes with a read port, a write port, and a counter that makes them a delay line.
module aram_register_cell #(parameter INDEX_BITS = 4, parameter MATCH_BITS = INDEX_BITS < 8 ? 8 - INDEX_BITS : 1) (
  input                        clk,
  input                        restore,
  input                        advance,

  // Configuration.
  input                  [1:0] read_mode,
  input       [MATCH_BITS-1:0] read_value,  // What the address's bits above the index must be, under ENABLE_MATCH.
  input                        read_at_counter,
  input                  [1:0] write_mode,
  input       [MATCH_BITS-1:0] write_value,
  input                        write_at_counter,
  input       [INDEX_BITS-1:0] last_count,  // The counter wraps after this.
  input  [8*2**INDEX_BITS-1:0] contents,    // At the start of each launch. Byte 0 is lowest.

  // Pins.
  input                  [7:0] read_address,
  input                  [7:0] write_address,
  input                  [7:0] data,
  input                        read_enable,
  input                        write_enable,
  output                 [7:0] q            // Also its eight flags.
);
  `include "aram_codes.vh"

  wire reads  = read_mode == ENABLE_ALWAYS
             || (read_mode == ENABLE_FLAG && read_enable)
             || (read_mode == ENABLE_MATCH && read_address >> INDEX_BITS == {{(8 - MATCH_BITS){1'b0}}, read_value});
  wire writes = write_mode == ENABLE_ALWAYS
             || (write_mode == ENABLE_FLAG && write_enable)
             || (write_mode == ENABLE_MATCH && write_address >> INDEX_BITS == {{(8 - MATCH_BITS){1'b0}}, write_value});

  reg  [INDEX_BITS-1:0] counter;
  wire [INDEX_BITS-1:0] read_index  = read_at_counter ? counter : read_address[INDEX_BITS-1:0];
  wire [INDEX_BITS-1:0] write_index = write_at_counter ? counter : write_address[INDEX_BITS-1:0];

  reg [7:0] bytes [0:2**INDEX_BITS-1];
  always @(posedge clk)
    if (restore) begin
      counter <= {INDEX_BITS{1'b0}};
      {bytes[15], bytes[14], bytes[13], bytes[12], bytes[11], bytes[10], bytes[9], bytes[8],
       bytes[7], bytes[6], bytes[5], bytes[4], bytes[3], bytes[2], bytes[1], bytes[0]} <= contents;
    end else if (advance && writes) begin
      counter <= counter == last_count ? {INDEX_BITS{1'b0}} : counter + 1'b1;
      bytes[write_index] <= data;
    end

  assign q = reads ? bytes[read_index] : 8'd0;
endmodule
