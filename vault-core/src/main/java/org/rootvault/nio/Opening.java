package org.rootvault.nio;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Opens channels. That makes no round. */
final class Opening {
  private Opening() {}

  private record StoredFile(ReadAhead reader) implements Content {
    @Override
    public long size() {
      return reader.size();
    }

    @Override
    public int read(ByteBuffer into, long position) throws IOException {
      return reader.read(into, position);
    }

    @Override
    public void release() {
      reader.forget();
    }
  }

  /** Programs open a folder to force it, as POSIX lets them. */
  private record Folder(Place place) implements Content {
    @Override
    public long size() {
      return 0;
    }

    @Override
    public int read(ByteBuffer into, long position) throws IOException {
      throw place.refusal("Is a directory");
    }
  }

  static FileChannel open(BytePath path, OpenMode mode, Birth birth) throws IOException {
    VaultFileSystem system = path.getFileSystem();
    Scope scope = system.scope();
    if (mode.writes() || mode.temporary()) {
      system.requireWritable();
    }
    if (mode.amends() && !scope.isShared()) {
      // This always catches up. Amending a stale version would undo another device's write.
      scope.vault().info();
    }
    Step step = scope.begin();
    Place place;
    Content content;
    try {
      place = step.locate(path, mode.follows());
      if (place.isLink() && !mode.exclusive()) {
        throw place.refusal("is a symbolic link, which these options do not follow");
      } else if (mode.writes()) {
        content = system.writers().open(step, place, mode, birth);
      } else {
        step.close();
        content =
            place.isFolder() ? new Folder(place) : new StoredFile(system.reader(place.require()));
      }
    } catch (IOException | RuntimeException e) {
      step.close();
      throw e;
    }
    boolean deletes = mode.temporary() && place.entry() != null && !place.isFolder();
    return system.register(new VaultChannel(path, content, mode, deletes));
  }
}
