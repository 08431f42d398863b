package org.rootvault.rounds;

import java.io.IOException;

/** The parts of this layer that last as long as a vault is open. */
record Device(
    Wiring wiring,
    Replica replica,
    Anchor anchor,
    Checkpoints checkpoints,
    Log log,
    Waiting waiting) {
  static Device of(Wiring wiring) throws IOException {
    Replica replica = new Replica(wiring.home().tables());
    Anchor anchor = new Anchor(wiring.home(), wiring.random());
    Checkpoints checkpoints = new Checkpoints(wiring, replica);
    Log log = new Log(wiring, replica, anchor, checkpoints);
    return new Device(
        wiring, replica, anchor, checkpoints, log, new Waiting(wiring, replica, log, anchor));
  }

  Head head() {
    return replica.head();
  }

  SpillFiles spillFiles() throws IOException {
    return new SpillFiles(wiring, head().layout.blockSize());
  }

  void wipe() throws IOException {
    replica.forget();
    wiring.home().wipe();
  }
}
