package org.rootvault.catalog;

import org.rootvault.error.IntegrityException;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;
import org.rootvault.wire.Id;

/** A piece, and where it lies. */
public record PlacedPiece(Id id, Piece place) {
  public Encoder encode(Encoder out) {
    return place.encode(id.encode(out));
  }

  public static PlacedPiece decode(Decoder in) throws IntegrityException {
    return new PlacedPiece(Id.decode(in), Piece.decode(in));
  }
}
