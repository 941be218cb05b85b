// Moves the words of a context's memory ports over the bus, as many in each clock as it has lanes.
//
// An access takes one aligned word, or two where it straddles them. Reads go first, so that they see memory as it was
// before the cycle's writes. Writes go in the order of their ports, and of two lanes with one address the higher wins.
module aram_memory_bus #(
  parameter READS = 1,
  parameter WRITES = 1,
  parameter LANES = 1
) (
  input                      clk,
  input                      restore,
  input                      running,
  input                      advance,
  output reg                 busy,  // Some words must wait for the next clock.

  input      [READS-1:0]     read_enable,
  input      [3*READS-1:0]   read_size,
  input      [24*READS-1:0]  read_address,
  output     [32*READS-1:0]  read_data,
  input      [WRITES-1:0]    write_enable,
  input      [3*WRITES-1:0]  write_size,
  input      [24*WRITES-1:0] write_address,
  input      [32*WRITES-1:0] write_data,

  output reg [LANES-1:0]     bus_read,
  output reg [4*LANES-1:0]   bus_write,    // One bit for each byte.
  output reg [22*LANES-1:0]  bus_address,  // Of words.
  output reg [32*LANES-1:0]  bus_write_data,
  input      [32*LANES-1:0]  bus_read_data // Within the clock.
);
  localparam PORTS = READS + WRITES;
  localparam WORDS = 2 * PORTS;

  wire [PORTS-1:0]    enables   = {write_enable, read_enable};
  wire [3*PORTS-1:0]  sizes     = {write_size, read_size};
  wire [24*PORTS-1:0] addresses = {write_address, read_address};
  wire [32*PORTS-1:0] data      = {write_data, {READS{32'd0}}};

  // Each port's two words.
  wire [4*WORDS-1:0]  word_bytes;
  wire [22*WORDS-1:0] word_address;
  wire [32*WORDS-1:0] word_data;
  genvar port;
  generate
    for (port = 0; port < PORTS; port = port + 1) begin : split
      wire [23:0] address = addresses[24*port +: 24];
      wire [7:0]  bytes   = running && enables[port] ? ~(8'hff << sizes[3*port +: 3]) : 8'd0;
      assign word_bytes[8*port +: 8]     = bytes << address[1:0];
      assign word_address[44*port +: 44] = {address[23:2] + 22'd1, address[23:2]};
      assign word_data[64*port +: 64]    = {32'd0, data[32*port +: 32]} << {address[1:0], 3'd0};
    end
  endgenerate

  // The words that have moved in this cycle's earlier clocks, and those that move in this one, each with its lane.
  reg [WORDS-1:0]   moved, moving;
  reg [5*WORDS-1:0] lanes;
  always @* begin : grant
    integer word;
    reg [4:0] lane;
    {busy, moving, lanes, lane, bus_read, bus_write, bus_address, bus_write_data} = 0;
    for (word = 0; word < WORDS; word = word + 1)
      if (word_bytes[4*word +: 4] != 0 && !moved[word]) begin
        if (lane == LANES) busy = 1'b1;
        else begin
          if (word < 2 * READS) bus_read[1*lane +: 1] = 1'b1;
          else bus_write[4*lane +: 4] = word_bytes[4*word +: 4];
          bus_address[22*lane +: 22] = word_address[22*word +: 22];
          bus_write_data[32*lane +: 32] = word_data[32*word +: 32];
          moving[word] = 1'b1;
          lanes[5*word +: 5] = lane;
          lane = lane + 5'd1;
        end
      end
  end
  always @(posedge clk) moved <= restore || advance ? 0 : moved | moving;

  // Read data arrive two of the context's cycles after their address, and hold until the next read's do.
  generate
    for (port = 0; port < READS; port = port + 1) begin : read
      reg  [63:0] gathered;
      reg  [31:0] in_flight, arrived;
      wire [63:0] words = {
        moving[2*port + 1] ? bus_read_data[32*lanes[10*port + 5 +: 5] +: 32] : gathered[63:32],
        moving[2*port]     ? bus_read_data[32*lanes[10*port +: 5] +: 32]     : gathered[31:0]
      };
      wire [31:0] mask = ~(32'hffffffff << {read_size[3*port +: 3], 3'd0});
      always @(posedge clk) begin
        gathered <= words;
        if (restore) {arrived, in_flight} <= 64'd0;
        else if (advance) begin
          if (read_enable[port]) in_flight <= words[{1'b0, read_address[24*port +: 2], 3'd0} +: 32] & mask;
          arrived <= in_flight;
        end
      end
      assign read_data[32*port +: 32] = arrived;
    end
  endgenerate
endmodule
