package org.rootvault.local;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.Set;

/**
 * The file-system calls whose order decides what a crash or a race leaves, one a method. Every
 * change to the disk goes through here, so a subclass can model a power loss between any two.
 */
class Disk {
  /** The JDK stages each transfer in a native buffer of its size, which the thread then keeps. */
  static final int LARGEST_TRANSFER = 1 << 20;

  private static final boolean WINDOWS = File.separatorChar == '\\';

  FileChannel createFile(Path file) throws IOException {
    return FileChannel.open(file, CREATE_NEW, WRITE);
  }

  void write(FileChannel file, byte[] content) throws IOException {
    int done = 0;
    while (done < content.length) {
      int length = Math.min(LARGEST_TRANSFER, content.length - done);
      done += file.write(ByteBuffer.wrap(content, done, length));
    }
  }

  void syncFile(FileChannel file) throws IOException {
    file.force(true);
  }

  /** Makes the folder's names durable, wherever the system has a call for that. */
  void syncFolder(Path folder) throws IOException {
    if (WINDOWS) {
      return;
    }
    try (FileChannel channel = FileChannel.open(folder, READ)) {
      channel.force(true);
    } catch (IOException e) {
      if (!DiskErrors.meansNoFolderSync(e)) {
        throw e;
      }
    }
  }

  void createFolder(Path folder) throws IOException {
    Files.createDirectory(folder);
  }

  void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
  }

  void link(Path existing, Path name) throws IOException {
    Files.createLink(name, existing);
  }

  boolean delete(Path file) throws IOException {
    return Files.deleteIfExists(file);
  }

  /** One pass over a folder. It may miss any name that is added or removed meanwhile. */
  Set<String> readFolder(Path folder) throws IOException {
    Set<String> names = new HashSet<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      entries.forEach(entry -> names.add(entry.getFileName().toString()));
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return names;
  }
}
