import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.rootvault.BlockStore;
import org.rootvault.PasswordSource;
import org.rootvault.Vault;
import org.rootvault.VaultBuilder;
import org.rootvault.model.BlockStoreInfo;
import org.rootvault.model.PositionMap;
import org.rootvault.model.VaultSettings;

/**
 * Loads a block store with a recursive position map, or uses it from a device with no state.
 *
 * <p>Arguments: FOLDER BLOCKS load|use. The second prints one JSON object.
 */
public final class RecursiveBlocks {
  private static final int BLOCK = 1024;
  private static final int BATCH = 16;
  private static final int BATCHES = 100;
  private static final PasswordSource PASSWORD = "benchmark"::toCharArray;

  private RecursiveBlocks() {}

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    VaultBuilder device =
        Vault.at(folder.resolve("store").toString()).home(folder.resolve(args[2]));
    if (args[2].equals("load")) {
      VaultSettings settings = VaultSettings.defaults().withBlockSize(BLOCK).withSubtreeBits(8);
      try (BlockStore store =
          device.createBlocks(
              PASSWORD, settings, Integer.parseInt(args[1]), PositionMap.RECURSIVE)) {
        store.load(address -> block(address, 0));
      }
    } else {
      try (BlockStore store = device.openBlocks(PASSWORD)) {
        use(store);
      }
    }
  }

  private static byte[] block(int address, int version) {
    return ByteBuffer.allocate(BLOCK).putInt(address).putInt(version).array();
  }

  private static void use(BlockStore store) throws IOException {
    Random random = new Random(1);
    int[] versions = new int[store.size()];
    int[] previous = random.ints(BATCH, 0, store.size()).toArray();
    long positionBytes = 0;
    long accessed = 0;
    for (int batch = 1; batch <= BATCHES; batch++) {
      int[] written = random.ints(BATCH, 0, store.size()).toArray();
      Map<Integer, byte[]> writes = new HashMap<>();
      for (int address : written) {
        versions[address] = batch;
        writes.put(address, block(address, batch));
      }
      store.writeAll(writes);
      int[] wanted =
          IntStream.concat(
                  Arrays.stream(previous, 0, BATCH / 2), random.ints(BATCH / 2, 0, store.size()))
              .toArray();
      List<byte[]> found = store.readAll(wanted);
      for (int i = 0; i < wanted.length; i++) {
        if (!Arrays.equals(found.get(i), block(wanted[i], versions[wanted[i]]))) {
          throw new IllegalStateException("wrong bytes in block " + wanted[i]);
        }
      }
      previous = written;
      accessed += writes.size() + wanted.length;
      positionBytes = Math.max(positionBytes, store.info().positionBytes());
    }
    BlockStoreInfo info = store.info();
    System.out.printf(
        Locale.ROOT,
        "{\"blocks\":%d,\"levels\":%d,\"position_bytes\":%d,\"accessed\":%d,\"moved\":%d,\"overflows\":%d}%n",
        info.blocks(),
        info.levels(),
        positionBytes,
        accessed,
        store.traffic().total().bytes(),
        info.privacy().stashOverflows());
  }
}
