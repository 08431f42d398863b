package org.rootvault.rounds;

import org.rootvault.error.IntegrityException;
import org.rootvault.oram.Geometry;
import org.rootvault.wire.Decoder;
import org.rootvault.wire.Encoder;

/**
 * The privacy that path accesses have spent. It follows from the commits.
 *
 * @param charge what an access costs: the highest epsilon that any present label was drawn under
 * @param highest the highest charge so far
 * @param accesses those that cost anything
 * @param spent the sum of their charges
 */
record Ledger(double charge, double highest, long accesses, double spent) {
  static final Ledger EMPTY = new Ledger(0, 0, 0, 0);

  /** With one sub-tree, no remapping is biased. */
  double chargeIn(Geometry geometry) {
    return Math.max(charge, geometry.subtreeBits() == 0 ? 0 : geometry.epsilon());
  }

  Ledger after(long count, Geometry geometry) {
    double each = chargeIn(geometry);
    return count == 0 || each == 0
        ? this
        : new Ledger(each, Math.max(highest, each), accesses + count, spent + count * each);
  }

  Ledger redrawn() {
    return new Ledger(0, highest, accesses, spent);
  }

  void encode(Encoder out) {
    out.f64(charge).f64(highest).i64(accesses).f64(spent);
  }

  static Ledger decode(Decoder in) throws IntegrityException {
    return new Ledger(in.f64(), in.f64(), in.i64(), in.f64());
  }
}
