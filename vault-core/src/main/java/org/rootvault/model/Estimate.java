package org.rootvault.model;

/**
 * What a put or a get would cost, without the few kilobytes of its log records.
 *
 * @param lane the way that it would take
 * @param payloadBytes the length of the files
 * @param gets requests that read an object
 * @param puts requests that write an object or list, which providers price alike
 * @param bytesDown bytes from the store
 * @param bytesUp bytes to the store
 */
public record Estimate(
    Lane lane, long payloadBytes, long gets, long puts, long bytesDown, long bytesUp) {
  /** Adds the payload and the cost of another, and keeps this one's lane. */
  public Estimate plus(Estimate other) {
    return new Estimate(
        lane,
        payloadBytes + other.payloadBytes,
        gets + other.gets,
        puts + other.puts,
        bytesDown + other.bytesDown,
        bytesUp + other.bytesUp);
  }
}
