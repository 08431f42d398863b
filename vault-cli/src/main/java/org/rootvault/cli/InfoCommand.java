package org.rootvault.cli;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.rootvault.model.VaultInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "info",
    description = "Show sizes, geometry and the privacy spent.",
    footer = {
      "  vault info",
      "  vault info --file-size 4M        what reading such a file gives away",
      "  vault info --store s3://bucket/vault --json"
    })
final class InfoCommand implements Action {
  @Option(
      names = "--file-size",
      paramLabel = "SIZE",
      converter = SizeConverter.class,
      description = "Say what epsilon means for a file of this size. Default: 1M.")
  private long fileSize = 1 << 20;

  @Override
  public ExitCode run(Context context) throws IOException {
    VaultInfo info = context.entrance().openOrCreateDefault().info();
    String store = context.entrance().location();
    PrivacyReport privacy = new PrivacyReport(info, fileSize);
    context
        .output()
        .result(
            json -> addMembers(json, store, info).object("privacy", privacy::addMembers),
            Stream.concat(linesOf(store, info).stream(), privacy.lines().stream()).toList());
    return ExitCode.DONE;
  }

  private static List<String> linesOf(String store, VaultInfo info) {
    VaultInfo.Contents contents = info.contents();
    VaultInfo.Tree tree = info.tree();
    VaultInfo.Privacy privacy = info.privacy();
    return List.of(
        "store     " + store + (info.singleDevice() ? " (single device)" : ""),
        "vault     " + info.id() + ", format " + info.format(),
        "contents  "
            + Words.contents(
                contents.files(), contents.folders(), contents.links(), contents.bytes()),
        "versions  "
            + Words.count(contents.oldVersions(), "old version")
            + " ("
            + Words.size(contents.oldBytes())
            + ")",
        "stored    " + Words.size(tree.storedBytes()),
        String.format(
            Locale.ROOT,
            "blocks    %,d used of %,d before the tree grows, %s each",
            contents.blocks(),
            tree.capacityBlocks(),
            Words.size(tree.blockSize())),
        Figures.treeLine(tree.depth(), tree.subtreeBits(), tree.bucketSize()),
        String.format(
            Locale.ROOT,
            "stash     %,d of %,d blocks (a %s bound), %s",
            tree.stashBlocks(),
            tree.stashCap(),
            tree.stashBoundProved() ? "proved" : "simulated",
            Words.count(privacy.stashOverflows(), "overflow")));
  }

  private static Json addMembers(Json json, String store, VaultInfo info) throws IOException {
    VaultInfo.Contents contents = info.contents();
    VaultInfo.Tree tree = info.tree();
    json.put("store", store).put("id", info.id()).put("format", info.format());
    json.put("singleDevice", info.singleDevice());
    json.object(
        "contents",
        members ->
            members
                .put("files", contents.files())
                .put("folders", contents.folders())
                .put("links", contents.links())
                .put("bytes", contents.bytes())
                .put("blocks", contents.blocks())
                .put("oldVersions", contents.oldVersions())
                .put("oldBytes", contents.oldBytes()));
    json.object(
        "tree",
        members ->
            members
                .put("blockSize", tree.blockSize())
                .put("depth", tree.depth())
                .put("subtreeBits", tree.subtreeBits())
                .put("bucketSize", tree.bucketSize())
                .put("capacityBlocks", tree.capacityBlocks())
                .put("storedBytes", tree.storedBytes())
                .put("stashBlocks", tree.stashBlocks())
                .put("stashCap", tree.stashCap())
                .put("stashBoundProved", tree.stashBoundProved()));
    return json;
  }
}
