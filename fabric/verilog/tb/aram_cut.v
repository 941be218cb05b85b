// Stands in for rtl/aram_cut.v, since Verilator's model of a design grows with the square of its structural loops.
// Values cross here in rounds, and the test bench makes rounds until none changes, before each clock edge.
module aram_cut #(
  parameter BITS = 1
) (
  input      [BITS-1:0] from,
  output reg [BITS-1:0] to
);
  always @(posedge aram_tb.round) begin
    if (to !== from) aram_tb.settled = 0;
    to <= from;
  end
endmodule
