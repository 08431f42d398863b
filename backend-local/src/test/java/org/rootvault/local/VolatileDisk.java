package org.rootvault.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/**
 * Works on real files, and keeps beside them a model of what POSIX promises after a power loss: a
 * file's content as of its last fsync, and a folder's names as of the folder's last fsync.
 */
class VolatileDisk extends Disk {
  /** The death of the process. Nothing catches it, and no later call reaches the disk. */
  static final class Crash extends Error {
    private static final long serialVersionUID = 1;
  }

  private static final class Node {
    final boolean folder;
    final Map<String, Node> names = new HashMap<>();
    Map<String, Node> syncedNames = Map.of();
    String content = "";
    String syncedContent = "";

    Node(boolean folder) {
      this.folder = folder;
    }
  }

  private final Path top;
  private final Node topNode = new Node(true);
  private final Map<FileChannel, Node> open = new HashMap<>();
  private long callsLeft = Long.MAX_VALUE;

  /** Models everything below {@code top}, which is empty and durable. */
  VolatileDisk(Path top) {
    this.top = top;
  }

  void crashAfter(long calls) {
    callsLeft = calls;
  }

  /** The files, by path below the top, that are left if everything unsynced is lost. */
  Map<String, String> afterPowerLoss() {
    return survivors(() -> false);
  }

  /** The files that are left if any of the unsynced names, but no unsynced content, was saved. */
  Map<String, String> afterPowerLoss(Random luck) {
    return survivors(luck::nextBoolean);
  }

  private synchronized Map<String, String> survivors(BooleanSupplier saved) {
    Map<String, String> files = new HashMap<>();
    collect(topNode, "", saved, files);
    return files;
  }

  private static void collect(
      Node folder, String prefix, BooleanSupplier saved, Map<String, String> files) {
    Set<String> names = new TreeSet<>(folder.names.keySet());
    names.addAll(folder.syncedNames.keySet());
    for (String name : names) {
      Node node = (saved.getAsBoolean() ? folder.names : folder.syncedNames).get(name);
      if (node != null && node.folder) {
        collect(node, prefix + name + "/", saved, files);
      } else if (node != null) {
        files.put(prefix + name, node.syncedContent);
      }
    }
  }

  @Override
  synchronized FileChannel createFile(Path file) throws IOException {
    step();
    FileChannel channel = super.createFile(file);
    Node node = new Node(false);
    name(file, node);
    open.put(channel, node);
    return channel;
  }

  @Override
  synchronized void write(FileChannel file, byte[] content) throws IOException {
    step();
    super.write(file, content);
    open.get(file).content += new String(content, ISO_8859_1);
  }

  @Override
  synchronized void syncFile(FileChannel file) {
    step();
    open.get(file).syncedContent = open.get(file).content;
  }

  /** Saves the names as they were when the call began, and lets other threads run meanwhile. */
  @Override
  void syncFolder(Path folder) throws IOException {
    Map<String, Node> names;
    synchronized (this) {
      step();
      if (!folder.startsWith(top)) {
        return;
      }
      names = Map.copyOf(find(folder).names);
    }
    duringFolderSync(folder);
    synchronized (this) {
      find(folder).syncedNames = names;
    }
  }

  void duringFolderSync(Path folder) throws IOException {}

  @Override
  synchronized void createFolder(Path folder) throws IOException {
    step();
    Files.createDirectory(folder);
    name(folder, new Node(true));
  }

  @Override
  synchronized void rename(Path from, Path to) throws IOException {
    step();
    super.rename(from, to);
    name(to, find(from));
    unname(from);
  }

  @Override
  synchronized void link(Path existing, Path name) throws IOException {
    step();
    super.link(existing, name);
    name(name, find(existing));
  }

  @Override
  synchronized boolean delete(Path file) throws IOException {
    step();
    boolean existed = super.delete(file);
    if (existed) {
      unname(file);
    }
    return existed;
  }

  /** Called before each call that could be the last. */
  void beforeCall() {}

  private void step() {
    beforeCall();
    if (callsLeft-- <= 0) {
      throw new Crash();
    }
  }

  private Node find(Path path) {
    return path.equals(top)
        ? topNode
        : find(path.getParent()).names.get(path.getFileName().toString());
  }

  private void name(Path path, Node node) {
    find(path.getParent()).names.put(path.getFileName().toString(), node);
  }

  private void unname(Path path) {
    find(path.getParent()).names.remove(path.getFileName().toString());
  }
}
