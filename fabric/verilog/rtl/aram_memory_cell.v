// The memory cell: bytes behind one port. Nothing restores them, so they survive context switches.
module aram_memory_cell #(parameter INDEX_BITS = 8) (
  input        clk,
  input        advance,

  // Configuration.
  input  [1:0] read_mode,
  input  [15-INDEX_BITS:0] read_value,  // What the bits above the index must be, under ENABLE_MATCH.
  input  [1:0] write_mode,
  input  [15-INDEX_BITS:0] write_value,

  // Pins.
  input  [7:0] address,
  input  [7:0] data,
  input  [7:0] page,
  input        read_enable,
  input        write_enable,
  output [7:0] q,

  // The host borrows the port between launches.
  input        host_access,
  input        host_write,
  input  [INDEX_BITS-1:0] host_address,
  input  [7:0] host_write_data,
  output [7:0] host_read_data
);
  `include "aram_codes.vh"

  wire [15:0] location = {page, address};
  wire reads  = read_mode == ENABLE_ALWAYS
             || (read_mode == ENABLE_FLAG && read_enable)
             || (read_mode == ENABLE_MATCH && location[15:INDEX_BITS] == read_value);
  wire writes = write_mode == ENABLE_ALWAYS
             || (write_mode == ENABLE_FLAG && write_enable)
             || (write_mode == ENABLE_MATCH && location[15:INDEX_BITS] == write_value);

  reg  [7:0] bytes [0:2**INDEX_BITS-1];
  wire [INDEX_BITS-1:0] index = host_access ? host_address : location[INDEX_BITS-1:0];
  always @(posedge clk)
    if (host_access ? host_write : advance && writes) bytes[index] <= host_access ? host_write_data : data;

  assign host_read_data = bytes[index];
  assign q = reads ? host_read_data : 8'd0;
endmodule
