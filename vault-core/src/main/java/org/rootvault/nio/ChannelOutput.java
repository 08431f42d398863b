package org.rootvault.nio;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.util.concurrent.atomic.AtomicBoolean;

/** A stream on a channel. Unlike the JDK's, its close fails if the channel has lost its changes. */
final class ChannelOutput extends OutputStream {
  private final VaultChannel channel;
  private final OutputStream out;
  private final AtomicBoolean closed = new AtomicBoolean();

  ChannelOutput(VaultChannel channel) {
    this.channel = channel;
    this.out = Channels.newOutputStream(channel);
  }

  @Override
  public void write(int one) throws IOException {
    out.write(one);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    out.write(bytes, offset, length);
  }

  @Override
  public void close() throws IOException {
    out.close();
    if (!closed.getAndSet(true)) {
      channel.requireComplete();
    }
  }
}
