// Just a wire. The array has structural loops, which any legal configuration breaks, and each of them passes through
// one of these. A tool that cannot work with such loops can be told to cut them here.
module aram_cut #(
  parameter BITS = 1
) (
  input  [BITS-1:0] from,
  output [BITS-1:0] to
);
  assign to = from;
endmodule
