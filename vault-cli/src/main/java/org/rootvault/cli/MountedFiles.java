package org.rootvault.cli;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** What a mount answers from: a file system, the files that are open in it, and a tally. */
final class MountedFiles {
  /** {@code mode} holds the permission bits alone. */
  record Status(boolean folder, boolean link, int mode, long size, Instant modified) {}

  private final FileSystem files;
  private final Duration refresh;
  private final Messages messages;
  private final Map<Long, FileChannel> open = new ConcurrentHashMap<>();
  private final AtomicLong handles = new AtomicLong();
  private final LongAdder bytesRead = new LongAdder();
  private long used;
  private long usedAt;
  private long failures;
  private String lastProblem = "";
  private ExitCode outcome = ExitCode.DONE;

  MountedFiles(FileSystem files, Duration refresh, Messages messages) throws IOException {
    this.files = files;
    this.refresh = refresh;
    this.messages = messages;
    this.used = measure(files);
    this.usedAt = System.nanoTime();
  }

  /** The kernel has followed every link already. */
  private Path pathOf(byte[] name) {
    return files.getPath(RawText.of(name));
  }

  Status status(byte[] name) throws IOException {
    Map<String, Object> found = Files.readAttributes(pathOf(name), "vault:*", NOFOLLOW_LINKS);
    return new Status(
        (Boolean) requireNonNull(found.get("isDirectory")),
        (Boolean) requireNonNull(found.get("isSymbolicLink")),
        (Integer) requireNonNull(found.get("mode")),
        (Long) requireNonNull(found.get("size")),
        ((FileTime) requireNonNull(found.get("lastModifiedTime"))).toInstant());
  }

  byte[] target(byte[] link) throws IOException {
    return (byte[]) Files.getAttribute(pathOf(link), "vault:target", NOFOLLOW_LINKS);
  }

  boolean isExecutable(byte[] name) {
    return Files.isExecutable(pathOf(name));
  }

  List<byte[]> list(byte[] folder) throws IOException {
    try (Stream<Path> entries = Files.list(pathOf(folder))) {
      return entries.map(entry -> RawText.bytes(String.valueOf(entry.getFileName()))).toList();
    }
  }

  long open(byte[] name) throws IOException {
    long handle = handles.incrementAndGet();
    open.put(handle, FileChannel.open(pathOf(name), READ, NOFOLLOW_LINKS));
    return handle;
  }

  /** Fills the buffer as far as the file goes. */
  void read(long handle, ByteBuffer into, long offset) throws IOException {
    FileChannel channel = requireNonNull(open.get(handle));
    int count = 0;
    while (into.hasRemaining() && count >= 0) {
      count = channel.read(into, offset + into.position());
    }
    bytesRead.add(into.position());
  }

  void release(long handle) throws IOException {
    requireNonNull(open.remove(handle)).close();
  }

  /** The length of all files. Desktops ask often, and each measurement polls the store. */
  synchronized long usedSpace() throws IOException {
    if (Duration.ofNanos(System.nanoTime() - usedAt).compareTo(refresh) >= 0) {
      used = measure(files);
      usedAt = System.nanoTime();
    }
    return used;
  }

  private static long measure(FileSystem files) throws IOException {
    FileStore store = files.getFileStores().iterator().next();
    return store.getTotalSpace() - store.getUnallocatedSpace();
  }

  /** Tells the user the cause, since the program that asked hears only of an I/O error. */
  synchronized void failed(Throwable thrown) {
    if (!files.isOpen()) {
      return;
    }
    Failure failure = Failures.explain(thrown);
    failures++;
    outcome = outcome == ExitCode.INTEGRITY ? outcome : failure.code();
    if (!failure.problem().equals(lastProblem)) {
      lastProblem = failure.problem();
      messages.failure(failure, List.of());
    }
  }

  long bytesRead() {
    return bytesRead.sum();
  }

  synchronized long failures() {
    return failures;
  }

  synchronized ExitCode outcome() {
    return outcome;
  }
}
