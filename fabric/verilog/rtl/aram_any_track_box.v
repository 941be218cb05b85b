// A site's switch box, with one switch for each pair of lines on different sides.
//
// A bidirectional line is two wires here, one each way, and its value is their OR. A site sends along a line whatever
// reaches that line from within, but never what arrived by it, so nothing echoes. Every bus has the sides north, east,
// south and west from its low end, and each side has its tracks.
module aram_any_track_box #(
  parameter TRACKS = 2
) (
  input  [6*TRACKS*TRACKS-1:0] switches,  // By pair of sides (NE, NS, NW, ES, EW, SW), then by each side's track.
  input  [32*TRACKS-1:0]       drive,     // From the site's cell.
  input  [32*TRACKS-1:0]       received,  // From the neighbours, or from the ports at the array's edge.
  output [32*TRACKS-1:0]       sent,
  output [32*TRACKS-1:0]       lines
);
  localparam LINES = 4 * TRACKS;

  function integer switch_between(input integer from, to);
    integer pair;
    begin
      pair = from / TRACKS + to / TRACKS - (from < TRACKS ? 1 : 0);
      switch_between = (pair * TRACKS + from % TRACKS) * TRACKS + to % TRACKS;
    end
  endfunction

  // Bit LINES * from + to says that a chain of this box's switches joins the two lines.
  reg [LINES*LINES-1:0] joined;
  always @* begin : close
    integer from, to, via;
    joined = 0;
    for (from = 0; from < LINES; from = from + 1)
      for (to = (from / TRACKS + 1) * TRACKS; to < LINES; to = to + 1) begin
        joined[LINES*from + to] = switches[switch_between(from, to)];
        joined[LINES*to + from] = switches[switch_between(from, to)];
      end
    for (via = 0; via < LINES; via = via + 1)
      for (from = 0; from < LINES; from = from + 1)
        if (joined[LINES*from + via])
          joined[LINES*from +: LINES] = joined[LINES*from +: LINES] | joined[LINES*via +: LINES];
  end

  wire [8*LINES-1:0] sources = drive | received;
  reg  [8*LINES-1:0] reached;
  always @* begin : spread
    integer from, to;
    reg [7:0] word;
    for (to = 0; to < LINES; to = to + 1) begin
      word = drive[8*to +: 8];
      for (from = 0; from < LINES; from = from + 1)
        if (from != to && joined[LINES*from + to]) word = word | sources[8*from +: 8];
      reached[8*to +: 8] = word;
    end
  end
  aram_cut #(.BITS(8 * LINES)) cut (.from(reached), .to(sent));
  assign lines = sent | received;
endmodule
