// A site's switch box, with one switch for each pair of sides on each track.
//
// A bidirectional line is two wires here, one each way, and its value is their OR. A site sends along a side whatever
// reaches that side from within, but never what arrived by it, so nothing echoes. Every bus has the sides north, east,
// south and west from its low end, and each side has its tracks.
module aram_same_track_box #(
  parameter TRACKS = 2
) (
  input  [6*TRACKS-1:0]  switches,  // By pair of sides (NE, NS, NW, ES, EW, SW), then by track.
  input  [32*TRACKS-1:0] drive,     // From the site's cell.
  input  [32*TRACKS-1:0] received,  // From the neighbours, or from the ports at the array's edge.
  output [32*TRACKS-1:0] sent,
  output [32*TRACKS-1:0] lines
);
  localparam SIDE = 8 * TRACKS;

  // Two sides are joined by their own switch, or by way of one or both of the others.
  wire [TRACKS-1:0] ne, ns, nw, es, ew, sw;
  assign {sw, ew, es, nw, ns, ne} = switches;
  wire [6*TRACKS-1:0] joined = {
    sw | (ns & nw) | (es & ew) | (ne & ((ns & ew) | (es & nw))),
    ew | (ne & nw) | (es & sw) | (ns & ((ne & sw) | (es & nw))),
    es | (ne & ns) | (ew & sw) | (nw & ((ne & sw) | (ew & ns))),
    nw | (ne & ew) | (ns & sw) | (es & ((ne & sw) | (ns & ew))),
    ns | (ne & es) | (nw & sw) | (ew & ((ne & sw) | (nw & es))),
    ne | (ns & es) | (nw & ew) | (sw & ((ns & ew) | (nw & es)))
  };

  reg  [6*SIDE-1:0] masks;
  wire [SIDE-1:0]   north_east, north_south, north_west, east_south, east_west, south_west;
  always @* begin : widen
    integer index;
    for (index = 0; index < 6 * TRACKS; index = index + 1) masks[8*index +: 8] = {8{joined[index]}};
  end
  assign {south_west, east_west, east_south, north_west, north_south, north_east} = masks;

  wire [SIDE-1:0] north, east, south, west;
  assign {west, south, east, north} = drive | received;
  wire [4*SIDE-1:0] reached = drive | {
    (north & north_west)  | (east & east_west)    | (south & south_west),
    (north & north_south) | (east & east_south)   | (west & south_west),
    (north & north_east)  | (south & east_south)  | (west & east_west),
    (east & north_east)   | (south & north_south) | (west & north_west)
  };
  aram_cut #(.BITS(4 * SIDE)) cut (.from(reached), .to(sent));
  assign lines = sent | received;
endmodule
